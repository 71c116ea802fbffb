import { readNames, regionNames } from '../bots/settings/choices.ts';
import type { Config } from '../config.ts';
import { PlainError } from '../errors.ts';
import type { Atlas } from '../osm/places/atlas.ts';
import { TypeBook } from '../osm/types/book.ts';
import { InputError, language } from '../text/language.ts';

/** The ids of the regions that REGIONS names. */
export function defaultRegions(config: Config, atlas: Atlas): string[] {
  try {
    const ids = readNames(
      config.defaults.regions.join(),
      regionNames({ atlas, book: new TypeBook(), reader: language() }),
    );
    return ids.length > 0 ? ids : ['world'];
  } catch (error) {
    throw error instanceof InputError ? new PlainError(`REGIONS: ${error.message}`) : error;
  }
}
