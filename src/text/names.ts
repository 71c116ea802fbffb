import { distance } from 'fastest-levenshtein';

const PLAIN_LETTERS: Record<string, string> = {
  ß: 'ss',
  ø: 'o',
  æ: 'ae',
  œ: 'oe',
  ł: 'l',
  đ: 'd',
  ı: 'i',
  þ: 'th',
  ð: 'd',
};

/** A name without its case, accents, spaces and punctuation. */
export function fold(name: string): string {
  return name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[ßøæœłđıþð]/g, (letter) => PLAIN_LETTERS[letter] as string)
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** Finds things by any of their names. Where two share a name, the earlier one has it. */
export class NameIndex<T> {
  readonly #byName = new Map<string, T>();

  constructor(items: Iterable<T>, namesOf: (item: T) => string[]) {
    for (const item of items) {
      for (const name of namesOf(item)) {
        // German keyboards aside, ö is also typed as oe.
        for (const key of [fold(name), fold(name.replace(/[äöü]/gi, '$&e'))]) {
          if (key && !this.#byName.has(key)) this.#byName.set(key, item);
        }
      }
    }
  }

  find(name: string): T | undefined {
    return this.#byName.get(fold(name));
  }

  /** The best guess at what a name that is not here was meant to be. */
  nearest(name: string): T | undefined {
    const typed = fold(name).slice(0, 60);
    let best: T | undefined;
    let least = Infinity;
    for (const [key, item] of this.#byName) {
      const cost = typed.length > 3 && key.startsWith(typed) ? 1.5 : distance(typed, key);
      // Among equally near names, one of the same length or longer is likelier than a short code.
      const weighed = cost - key.length / 1000;
      if (weighed < least) [best, least] = [item, weighed];
    }
    return best;
  }

  /** For autocomplete: names that start with the text, then names that hold it. */
  search(text: string, limit: number): T[] {
    const typed = fold(text);
    const holding = [...this.#byName].filter(([key]) => key.includes(typed));
    const ordered = [...holding.filter(([key]) => key.startsWith(typed)), ...holding];
    return [...new Set(ordered.map(([, item]) => item))].slice(0, limit);
  }
}
