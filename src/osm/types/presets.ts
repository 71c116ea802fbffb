import { distance } from 'fastest-levenshtein';
import { packagePath } from '../../package.ts';
import { readDataFile } from '../../text/json.ts';
import { NameIndex } from '../../text/names.ts';
import type { Tags } from '../filter.ts';
import { MAIN_KEYS } from './bounded.ts';
import { pluralOf } from './plural.ts';

/** An everyday name, and the tags that it stands for. */
export interface Preset {
  name: { singular: string; plural: string };
  tags: Tags;
}

interface PresetsFile {
  keys: string[];
  presets: { tags: Tags; names: Record<string, string[]> }[];
}

let file: PresetsFile | undefined;
const indexes = new Map<string, NameIndex<Preset>>();

function presetsFile(): PresetsFile {
  file ??= readDataFile<PresetsFile>(packagePath('data', 'presets.json'), JSON.parse);
  return file;
}

/** The schema writes English names In Title Case. Abbreviations and proper adjectives keep their capitals. */
function inSentence(name: string, code: string): string {
  if (code !== 'en') return name;
  const proper =
    /^(?:American|Buddhist|Christian|French|Greek|Hindu|Indian|Italian|Jewish|Mexican|Muslim|Sikh|Thai|Turkish|\w+ese|Asian)$/;
  return name.replace(/\b\p{Lu}\p{Ll}+/gu, (word) => (proper.test(word) ? word : word.toLowerCase()));
}

/** The names in all languages. One that several share, like Kiosk, is taken in the preferred one. */
export function presetNames(preferred: string): NameIndex<Preset> {
  const known = indexes.get(preferred);
  if (known) return known;
  const named = presetsFile().presets.flatMap(({ tags, names }) =>
    Object.entries(names).flatMap(([code, all]) =>
      all.map((name, position) => {
        const singular = inSentence(name, code);
        // A preset's main name beats another's alias.
        const rank = (position > 0 ? 2 : 0) + (code === preferred ? 0 : 1);
        return { name: { singular, plural: pluralOf(singular, code) }, tags, rank };
      }),
    ),
  );
  const index = new NameIndex<Preset>(
    named.sort((a, b) => a.rank - b.rank),
    ({ name }) => [name.singular, name.plural],
  );
  indexes.set(preferred, index);
  return index;
}

/** The key that a likely misspelt one was meant to be. Rare keys that resemble no usual one are left alone. */
export function intendedKey(key: string): string | undefined {
  if (MAIN_KEYS.includes(key) || presetsFile().keys.includes(key)) return undefined;
  const typed = key.toLowerCase();
  const letters = (word: string): string => [...word].sort().join('');
  const isNear = (known: string, slips: number): boolean =>
    distance(typed, known) <= (letters(typed) === letters(known) ? 2 : slips) &&
    // A suffix makes another key and not a slip: name_1, brand:de.
    !/^[:_]/.test(typed.replace(known, ''));
  return (
    MAIN_KEYS.find((main) => isNear(main, main.length > 6 ? 2 : 1)) ??
    presetsFile().keys.find((known) => /^\w{7,}$/.test(known) && isNear(known, 1))
  );
}
