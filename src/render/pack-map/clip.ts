import { type Box, boxOf, type Line, type Position } from '../../osm/pack/plane.ts';

/** The parts of a line that lie in the box, by Liang and Barsky's method. */
export function clip(line: Line, box: Box): Line[] {
  const own = boxOf([line]);
  if (own.west > box.west && own.east < box.east && own.south > box.south && own.north < box.north)
    return [line];
  const parts: Line[] = [];
  let part: Line | undefined;
  for (let at = 2; at < line.length; at += 2) {
    const [lon, lat, toLon, toLat] = line.slice(at - 2, at + 2) as [...Position, ...Position];
    const [enterX, leaveX] = sharesBetween(lon, toLon, box.west, box.east);
    const [enterY, leaveY] = sharesBetween(lat, toLat, box.south, box.north);
    const [enter, leave] = [Math.max(0, enterX, enterY), Math.min(1, leaveX, leaveY)];
    const point = (share: number): Position =>
      share === 1 ? [toLon, toLat] : [lon + share * (toLon - lon), lat + share * (toLat - lat)];
    if (enter < leave) {
      if (!part) parts.push(point(enter));
      part = parts.at(-1) as Line;
      part.push(...point(leave));
    }
    if (enter >= leave || leave < 1) part = undefined;
  }
  return parts;
}

function sharesBetween(from: number, to: number, low: number, high: number): [enter: number, leave: number] {
  if (from === to) return from >= low && from <= high ? [0, 1] : [1, 0];
  const [atLow, atHigh] = [(low - from) / (to - from), (high - from) / (to - from)];
  return atLow < atHigh ? [atLow, atHigh] : [atHigh, atLow];
}
