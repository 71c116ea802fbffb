import { LRUCache } from 'lru-cache';
import { pairsOf } from '../../game/pick.ts';
import type { Plan } from '../../game/question.ts';
import { filterKey } from '../../osm/filter.ts';
import type { Place, SearchType } from '../../osm/model.ts';
import type { Pack } from '../../osm/pack/reader.ts';
import { type Candidate, circleOf, type Draw, type Found, type Source, toQuestion } from './source.ts';

/** How many candidates `mayHave` tries before it gives a plan the benefit of the doubt. */
const QUICK_TRIES = 1000;

/** One pack's questions. A pack never changes, so what had too few is not counted twice. */
export class PackQuestions {
  readonly #id: string;
  readonly #pack: Pack;
  readonly #tooFew = new LRUCache<string, true>({ max: 50_000 });

  constructor(id: string, pack: Pack) {
    this.#id = id;
    this.#pack = pack;
  }

  source(places: Place[], draw: Draw): Source {
    return {
      places,
      candidates: () => this.#candidates(places, draw),
      ask: async (candidate) => this.#ask(candidate),
    };
  }

  /** False only if every pair has been tried. */
  mayHave(places: Place[], { types, radiiM }: Plan): boolean {
    const widestFirst = radiiM.toSorted((one, other) => other - one);
    let tries = 0;
    for (const candidate of this.#candidates(places, { typeGroups: [types], radiiM: widestFirst })) {
      if (++tries > QUICK_TRIES || this.#ask(candidate)) return true;
    }
    return false;
  }

  *#candidates(places: Place[], { typeGroups, radiiM }: Draw): Generator<Candidate> {
    const answerable = (type: SearchType): boolean => this.#pack.canAnswer(type.filter);
    const groups = typeGroups.map((types) => types.filter(answerable));
    for (const pair of pairsOf(places, groups)) for (const radiusM of radiiM) yield { ...pair, radiusM };
  }

  #ask({ place, type, radiusM: wantedM }: Candidate): Found | undefined {
    const key = `${place.lat},${place.lon},${wantedM},${filterKey(type.filter)}`;
    if (this.#tooFew.has(key) || !this.#pack.canAnswer(type.filter)) return undefined;
    const radiusM = this.#pack.fittingRadiusM(place, wantedM);
    const fitted = radiusM === undefined ? undefined : { place, type, radiusM };
    const found = fitted && toQuestion(fitted, this.#pack.count(circleOf(fitted), type.filter), this.#id);
    if (!found) this.#tooFew.set(key, true);
    return found;
  }
}
