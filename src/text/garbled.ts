import { isLegacyText } from './decode.ts';
import { InputError } from './language.ts';
import { excerpt } from './tidy.ts';

/** What Cyrillic, Greek, Polish and other code pages turn into when they are read as Windows-1252. */
const GARBLED = /[\u00A1-\u00FF]{4}|^[\u00A1-\u00FF]{3}$|[£¥³¹¾¿¯Ÿ]\p{L}|\p{L}[£¥¹¾¿¯Ÿ]|\uFFFD/u;

/** Throws if the names read from a file show that its encoding was guessed wrong. */
export function refuseGarbled(file: Uint8Array, names: string[]): void {
  const garbled = isLegacyText(file) && names.find((name) => GARBLED.test(name));
  if (garbled) throw new InputError('fileError.encoding', { name: excerpt(garbled) });
}
