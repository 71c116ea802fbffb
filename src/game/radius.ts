export const MIN_RADIUS_M = 250;
export const MAX_RADIUS_M = 50_000;
export const DEFAULT_RADIUS_M = 5000;
export const MILE_M = 1609.344;

export type Units = 'km' | 'mi';

const UNIT_NAMES: [RegExp, number][] = [
  [/^(km|kilomet(er|re)s?)$/, 1000],
  [/^(m|met(er|re)s?)$/, 1],
  [/^(mi|miles?|meilen?)$/, MILE_M],
];

/** Whole metres, from text like `5km`, `2,5 km`, `1,500 m` or `3mi`. */
export function parseRadius(text: string): number | 'unreadable' | 'out-of-range' {
  const tidy = text.slice(0, 40).normalize('NFKC').trim().toLowerCase();
  const [, whole = '', fraction = '', unit = ''] = /^(-?\d*)(?:[.,](\d+))?\s*([a-z]+)$/.exec(tidy) ?? [];
  const unitM = UNIT_NAMES.find(([names]) => names.test(unit))?.[1];
  if (!unitM || !/\d/.test(whole + fraction) || text.length > 40) return 'unreadable';
  // Nobody means millimetres: in metres, three digits after the mark are thousands.
  const amount = Number(unitM === 1 && fraction.length === 3 ? whole + fraction : `${whole}.${fraction}0`);
  const metres = Math.round(amount * unitM);
  return metres >= MIN_RADIUS_M && metres <= MAX_RADIUS_M ? metres : 'out-of-range';
}

/** The radii that a match's questions take. Unless one is set, they are round in the chat's units. */
export function radiiFor(radius: number | 'varying' | undefined, units: Units): number[] {
  if (typeof radius === 'number') return [radius];
  if (units === 'km') return radius ? [1000, 2000, 3000, 5000, 10_000] : [DEFAULT_RADIUS_M];
  return (radius ? [0.5, 1, 2, 3, 5] : [3]).map((miles) => Math.round(miles * MILE_M));
}
