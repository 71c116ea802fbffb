import { bearing, eachPoint, type LatLon, type Points, toPoints } from '../osm/geometry.ts';
import { seeded } from './random.ts';

/** 0 is north-east, then clockwise. */
export type Quarter = 0 | 1 | 2 | 3;

/** The quarter is drawn blind: choosing it by its dots would tell about the others. */
export function hintFor(centre: LatLon, points: Points, seed: string): { quarter: Quarter; dots: Points } {
  const quarter = Math.floor(seeded(seed)() * 4) as Quarter;
  const inside = [...eachPoint(points)].filter(
    (point) => Math.floor(bearing(centre, point) / 90) === quarter,
  );
  return { quarter, dots: toPoints(inside) };
}
