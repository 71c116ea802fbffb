/** Control characters, halves of surrogate pairs, and the marks that reorder or hide text. Joiners stay: scripts need them. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u00AD\u200B\u200E\u200F\u202A-\u202E\u2060\u2066-\u2069\uFEFF]/gu;
const COLOUR_CODE = /\p{Cc}(?<!\s)\[[\d;]{1,20}m/gu;

/** Somebody's text on one line, with single spaces and nothing unprintable. */
export function tidy(text: string): string {
  return text
    .replace(COLOUR_CODE, '')
    .replace(/[^\S\uFEFF]/g, ' ')
    .replace(UNPRINTABLE, '')
    .replace(/ +/g, ' ')
    .trim()
    .normalize();
}

/** As much of somebody's text as an error message should quote. */
export function excerpt(text: string): string {
  const letters = [...tidy(text.slice(0, 200))];
  return letters.length > 40 ? `${letters.slice(0, 40).join('')}…` : letters.join('');
}

/** A file with \n for every line end, less the code fence that came along if it was copied from a chat. */
export function plainLines(text: string): string {
  return text.replace(/\r\n?/g, '\n').replace(/^```\w*[ \t]*$/gm, '');
}
