import type { Tags } from '../../filter.ts';
import { distanceM, type LatLon } from '../../geometry.ts';
import type { Place } from '../../model.ts';
import { parsePopulation } from '../../places/population.ts';
import { type Coverage, covers } from '../coverage.ts';
import { placeName } from '../place-name.ts';
import { encloses, isClosed, joinLines, type Line } from '../plane.ts';
import { simplify } from '../simplify.ts';

/** The second group is used only in an extract that has none of the first. */
const GROUPS = [
  ['city', 'town', 'village', 'borough', 'suburb'],
  ['quarter', 'neighbourhood', 'hamlet'],
];

/** A place is often mapped twice, as a node and as an area. */
const SAME_PLACE_M = 5000;

function isoCode(text: string | undefined): string | undefined {
  return /^[A-Z]{2}$/i.test(text ?? '') ? text?.toUpperCase() : undefined;
}

/** The country's ISO code, if these are the tags of its border or of one of its states'. */
export function countryOf(tags: Tags): string | undefined {
  if (tags.boundary !== 'administrative') return undefined;
  return isoCode(tags['ISO3166-1:alpha2'] ?? tags['ISO3166-1'] ?? tags['ISO3166-2']?.split('-')[0]);
}

/** Gathers an extract's named places, and the borders that tell their countries. */
export class PlaceList {
  readonly #byName = new Map<string, { place: Place; kind: string }[]>();
  readonly #borders: { country: string; rings: Line[] }[] = [];

  /** Give nodes first: of two places with one name, the earlier stays. */
  addPlace({ lat, lon }: LatLon, tags: Tags): void {
    const kind = tags.place;
    const name = kind && GROUPS.some((group) => group.includes(kind)) && placeName(tags);
    if (!name) return;
    const namesakes = this.#byName.get(name) ?? [];
    const sameGroup = (other: string): boolean =>
      GROUPS.some((group) => group.includes(kind) && group.includes(other));
    if (
      namesakes.some((other) => sameGroup(other.kind) && distanceM(other.place, { lat, lon }) < SAME_PLACE_M)
    )
      return;
    const country = isoCode(tags['is_in:country_code'] ?? tags['addr:country']);
    const population = parsePopulation(tags.population ?? '');
    this.#byName.set(name, [...namesakes, { place: { name, lat, lon, country, population }, kind }]);
  }

  addBorder(country: string, ways: Line[]): void {
    const rings = joinLines(ways, true).filter(isClosed);
    this.#borders.push({ country, rings: rings.map((ring) => simplify(ring, 20)) });
  }

  /** The largest first. */
  within(coverage: Coverage): Place[] {
    const all = [...this.#byName.values()].flat().filter(({ place }) => covers(coverage, place));
    const groups = GROUPS.map((group) => all.filter(({ kind }) => group.includes(kind)));
    return (groups.find((group) => group.length > 0) ?? [])
      .map(({ place }) => {
        const border = this.#borders.find(({ rings }) => encloses(rings, [place.lon, place.lat]));
        return { ...place, country: border?.country ?? place.country };
      })
      .sort((a, b) => (b.population ?? 0) - (a.population ?? 0));
  }
}
