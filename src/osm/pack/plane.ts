import { EARTH_RADIUS_M } from '../geometry.ts';

/** Longitude, latitude, longitude, latitude and so on. */
export type Line = number[];

export type Position = [lon: number, lat: number];

/** Across the antimeridian, west or east passes 180. */
export interface Box {
  west: number;
  south: number;
  east: number;
  north: number;
}

export const METRES_PER_DEGREE = (EARTH_RADIUS_M * Math.PI) / 180;

/** A degree of longitude, in degrees of latitude. */
export function narrowing(lat: number): number {
  return Math.cos((lat * Math.PI) / 180);
}

export function startOf(line: Line): Position {
  return [line[0] as number, line[1] as number];
}

export function endOf(line: Line): Position {
  return [line.at(-2) as number, line.at(-1) as number];
}

export function isClosed(line: Line): boolean {
  return line.length > 2 && line[0] === line.at(-2) && line[1] === line.at(-1);
}

export function apart(from: Position, to: Position): number {
  return Math.hypot(to[0] - from[0], to[1] - from[1]);
}

export function boxOf(lines: Line[]): Box {
  const box = { west: Infinity, south: Infinity, east: -Infinity, north: -Infinity };
  for (const line of lines) {
    for (let at = 0; at < line.length; at += 2) stretch(box, line[at] as number, line[at + 1] as number);
  }
  return box;
}

export function stretch(box: Box, lon: number, lat: number): void {
  if (lon < box.west) box.west = lon;
  if (lon > box.east) box.east = lon;
  if (lat < box.south) box.south = lat;
  if (lat > box.north) box.north = lat;
}

export function overlaps(one: Box, other: Box): boolean {
  return (
    one.west <= other.east && one.east >= other.west && one.south <= other.north && one.north >= other.south
  );
}

/** Clockwise from the north-west corner, and closed. */
export function ringOf({ west, south, east, north }: Box): Line {
  return [west, north, east, north, east, south, west, south, west, north];
}

/** The whole turns by which stored longitudes must be moved to meet the box. */
export function turnsInto(box: Box): number[] {
  return [0, -360, 360].filter((turn) => box.west <= turn + 180 && box.east >= turn - 180);
}

/** Whether the position lies in an odd number of the closed rings. */
export function encloses(rings: Line[], [lon, lat]: Position): boolean {
  let inside = false;
  for (const ring of rings) {
    for (let at = 2; at < ring.length; at += 2) {
      const fromLat = ring[at - 1] as number;
      const toLat = ring[at + 1] as number;
      if (fromLat > lat === toLat > lat) continue;
      const fromLon = ring[at - 2] as number;
      const crossing = fromLon + ((lat - fromLat) / (toLat - fromLat)) * ((ring[at] as number) - fromLon);
      if (lon < crossing) inside = !inside;
    }
  }
  return inside;
}

/** How far along a segment, from 0 to 1, it comes nearest to the origin. */
export function nearestShare(x: number, y: number, towardsX: number, towardsY: number): number {
  const length = towardsX ** 2 + towardsY ** 2;
  return length === 0 ? 0 : Math.max(0, Math.min(1, -(x * towardsX + y * towardsY) / length));
}

export function reversed(line: Line): Line {
  return line.map((_, at) => line[line.length - 2 - at + 2 * (at % 2)] as number);
}

/** Joins lines whose ends meet. With `mayTurn`, a line may be reversed to fit. */
export function joinLines(lines: Line[], mayTurn: boolean): Line[] {
  const open = new Set(lines.filter((line) => !isClosed(line)));
  const byEnd = new Map<string, Line[]>();
  for (const line of open) {
    for (const key of [startOf(line).join(), endOf(line).join()]) {
      const meeting = byEnd.get(key);
      if (meeting) meeting.push(line);
      else byEnd.set(key, [line]);
    }
  }
  const extend = (chain: Line, backwards: boolean): Line => {
    while (!isClosed(chain)) {
      const key = endOf(chain).join();
      const startsHere = (line: Line): boolean => startOf(line).join() === key;
      const next = byEnd
        .get(key)
        ?.find((line) => open.has(line) && (mayTurn || startsHere(line) !== backwards));
      if (!next) break;
      open.delete(next);
      for (const degrees of (startsHere(next) ? next : reversed(next)).slice(2)) chain.push(degrees);
    }
    return chain;
  };
  const joined = lines.filter(isClosed);
  for (const line of open) {
    open.delete(line);
    joined.push(extend(reversed(extend(reversed(line), true)), false));
  }
  return joined;
}
