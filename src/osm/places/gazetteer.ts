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
  readonly #towns: Town[];
  readonly #exact: NameIndex<Town>;
  #loose?: NameIndex<Town>;

  constructor(towns: Town[]) {
    this.#towns = towns.toSorted((a, b) => (b.place.population ?? 0) - (a.place.population ?? 0));
    this.#exact = new NameIndex(this.#towns, (town) => [town.place.name, ...town.otherNames]);
  }

  find(name: string): Place | undefined {
    const town = this.#exact.find(name);
    if (town) return town.place;
    this.#loose ??= new NameIndex(this.#towns, looseNames);
    return this.#loose.find(name)?.place;
  }

  nearest(name: string): Place | undefined {
    return this.find(name) ?? this.#exact.nearest(name)?.place;
  }
}
