import { hash, seeded } from '../../../src/game/random.ts';
import { matches } from '../../../src/osm/filter.ts';
import { distanceM } from '../../../src/osm/geometry.ts';

interface WorldObject {
  type?: 'node' | 'way' | 'relation';
  lat: number;
  lon: number;
  tags: Record<string, string>;
  /** How far a way's outline reaches from its centre. `around` finds it by that outline. */
  reachM?: number;
  /** Has no centre, like a way whose nodes were clipped from the data. */
  noCentre?: boolean;
}

export interface WorldOptions {
  /** The only objects that exist. By default, seeded objects of every kind cover the whole earth. */
  objects?: WorldObject[];
  seed?: string;
  /** Seeded objects a square kilometre with these tags. The default is from 0.3 to 3. */
  density?: number | ((tags: Record<string, string>) => number | undefined);
}

const CELL_DEGREES = 0.02;
const COLUMNS = 360 / CELL_DEGREES;
const KM_PER_DEGREE = 111.11;
const REACH_M = 150;

const rounded = (degrees) => Math.round(degrees * 1e7) / 1e7;
const widthAt = (lat) => Math.max(0.001, Math.cos((lat * Math.PI) / 180));

export function createWorld({ objects, seed = 'earth', density }: WorldOptions) {
  const given = objects?.map((object, at) => ({ type: 'node', id: at + 1, ...object }));

  /** The objects with just these tags in the cells near a circle. A cell gives the same objects in every query. */
  function strewn(tests, { lat, lon, radiusM }) {
    const near = [];
    const tags = Object.fromEntries(tests.map(([key, value]) => [key, value === true ? 'yes' : value]));
    const kind = `${seed}/${JSON.stringify(Object.entries(tags).sort())}`;
    const perKm2 = (typeof density === 'function' ? density(tags) : density) ?? 0.3 * 10 ** seeded(kind)();
    const north = (radiusM + REACH_M) / 1000 / KM_PER_DEGREE;
    const east = Math.min(179, north / widthAt(Math.min(90, Math.abs(lat) + north)));
    for (let row = Math.floor((lat - north) / CELL_DEGREES); row * CELL_DEGREES <= lat + north; row++) {
      const expected = perKm2 * (CELL_DEGREES * KM_PER_DEGREE) ** 2 * widthAt(row * CELL_DEGREES);
      for (
        let step = Math.floor((lon + 180 - east) / CELL_DEGREES);
        step * CELL_DEGREES <= lon + 180 + east;
        step++
      ) {
        const column = (step + COLUMNS) % COLUMNS;
        const cell = `${kind}/${row}/${column}`;
        const random = seeded(cell);
        const firstId = hash(cell) * 2 ** 16;
        for (let left = Math.floor(expected + random()); left > 0; left--) {
          const draw = random();
          near.push({
            type: draw < 0.8 ? 'node' : draw < 0.97 ? 'way' : 'relation',
            id: firstId + left,
            lat: rounded((row + random()) * CELL_DEGREES),
            lon: rounded((column + random()) * CELL_DEGREES - 180),
            reachM: draw < 0.8 ? 0 : REACH_M,
          });
        }
      }
    }
    return near;
  }

  /** The union of the statements, as `around` finds it. */
  function select(statements) {
    const found = [];
    for (const { clause, circle } of statements) {
      const near =
        given?.filter(({ tags }) => matches([clause], tags)) ??
        [].concat(...spellOut(Object.entries(clause)).map((tests) => strewn(tests, circle)));
      for (const object of near) {
        const inRange = distanceM(circle, object) <= circle.radiusM + (object.reachM ?? 0);
        if (inRange && Math.abs(object.lat) <= 90) found.push(object);
      }
    }
    return statements.length === 1 ? found : [...new Map(found.map((one) => [one.id, one])).values()];
  }

  function spellOut([first, ...rest]) {
    if (!first) return [[]];
    const [key, values] = first;
    return [values].flat().flatMap((value) => spellOut(rest).map((tests) => [[key, value], ...tests]));
  }

  function trueCount(circle, filter): number {
    const statements = filter.map((clause) => ({ clause, circle }));
    return select(statements).filter((object) => distanceM(circle, object) <= circle.radiusM).length;
  }

  return { select, trueCount };
}
