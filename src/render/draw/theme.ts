/** Every colour that a card uses outside its basemap. */
export const COLOURS = {
  navy: '#16213a',
  white: '#ffffff',
  muted: '#b9c6e8',
  slate: '#46557e',
  gold: '#f7b500',
  silver: '#c9ced9',
  bronze: '#d99a5b',
  coral: '#ff5a66',
  red: '#e0182d',
  blue: '#1f5fe8',
} as const;

/** Between the card's edge and its text. */
export const MARGIN = 32;
