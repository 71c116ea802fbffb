import { NameIndex } from '../../text/names.ts';
import type { Place } from '../model.ts';
import type { Town } from './overpass-list.ts';

const QUALIFIER = / (?:am|an der|im|in der|ob der|vor der|upon|on|sur|de la|del|de) .*|\s*\(.*| City$/;

/** "Frankfurt" for Frankfurt am Main, "St Louis" for Saint Louis, either half of Biel/Bienne. */
function looseNames({ place: { name } }: Town): string[] {
  const loose = [
    name.replace(QUALIFIER, ''),
    name.replace(/^(?:Saint|Sankt)\b/, 'St'),
    name.replace(/^St\b/, 'Saint'),
    ...name.split('/'),
  ];
  return loose.filter((each) => each !== name);
}

/** Finds towns by name. Of namesakes, the most populous wins. */
export class Gazetteer {
  readonly #exact: NameIndex<Town>;
  readonly #loose: NameIndex<Town>;

  constructor(towns: Town[]) {
    const ranked = towns.toSorted((a, b) => (b.place.population ?? 0) - (a.place.population ?? 0));
    this.#exact = new NameIndex(ranked, (town) => [town.place.name, ...town.otherNames]);
    this.#loose = new NameIndex(ranked, looseNames);
  }

  find(name: string): Place | undefined {
    return (this.#exact.find(name) ?? this.#loose.find(name))?.place;
  }

  nearest(name: string): Place | undefined {
    return this.#exact.nearest(name)?.place;
  }
}
