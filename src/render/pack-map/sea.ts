import {
  apart,
  type Box,
  boxOf,
  encloses,
  endOf,
  isClosed,
  joinLines,
  type Line,
  type Position,
  ringOf,
  startOf,
} from '../../osm/pack/plane.ts';

/**
 * The sea in a view, as rings to fill by the even-odd rule. A coastline has the sea on its right.
 * `known` is where there is data, and `coastIn` gives at least the coastlines that touch a box.
 */
export function seaIn(view: Box, known: Box, coastIn: (box: Box) => Line[]): Line[] {
  const inner = intersection(view, known);
  if (inner.west >= inner.east || inner.south >= inner.north) return [];
  const sea = seaAlong(coastIn(inner), inner);
  if (sea) return sea;
  // With no coast in sight it is all land or all sea. Look farther out until a coast tells which.
  const middle: Position = [(inner.west + inner.east) / 2, (inner.south + inner.north) / 2];
  for (let reach = view.east - view.west; reach < 1000; reach *= 2) {
    const [lon, lat] = middle;
    const wider = intersection(
      { west: lon - reach, south: lat - reach, east: lon + reach, north: lat + reach },
      known,
    );
    const around = seaAlong(coastIn(wider), wider);
    if (around) return encloses(around, middle) ? [ringOf(inner)] : [];
    if (ringOf(wider).join() === ringOf(known).join()) break;
  }
  return [];
}

function intersection(one: Box, other: Box): Box {
  return {
    west: Math.max(one.west, other.west),
    south: Math.max(one.south, other.south),
    east: Math.min(one.east, other.east),
    north: Math.min(one.north, other.north),
  };
}

/** Undefined if no coast is in the box. */
function seaAlong(coast: Line[], box: Box): Line[] | undefined {
  const pieces = coast.flatMap((line) => clip(line, box));
  const joined = joinLines(pieces, false);
  const bridges = joined
    .filter((line) => !isClosed(line))
    .flatMap((line, _, open) => bridge(line, open, box));
  const lines = joinLines([...joined, ...bridges], false);
  const rings = lines.filter(isClosed);
  const crossing = lines.filter((line) => !isClosed(line));
  if (crossing.length > 0) return [...closeAlongEdge(crossing, box), ...rings];
  if (rings.length === 0) return undefined;
  // The largest ring lies in no other. If it is an island, the sea is all around.
  const largest = rings.map(areaOf).reduce((most, area) => (Math.abs(area) > Math.abs(most) ? area : most));
  return largest > 0 ? [ringOf(box), ...rings] : rings;
}

/** Positive for a ring that runs anticlockwise, as an island's does. */
function areaOf(ring: Line): number {
  const [originLon] = startOf(ring);
  let twice = 0;
  for (let at = 2; at < ring.length; at += 2) {
    const east = (ring[at - 2] as number) + (ring[at] as number) - 2 * originLon;
    twice += east * ((ring[at + 1] as number) - (ring[at - 1] as number));
  }
  return twice / 2;
}

/** The parts of a line that lie in the box, by Liang and Barsky's method. */
function clip(line: Line, box: Box): Line[] {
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

/** The nearest point of the box's edge, and how many sides that is clockwise from the north-west corner. */
function onEdge([lon, lat]: Position, box: Box): { point: Position; sides: number; gap: number } {
  const across = (lon - box.west) / (box.east - box.west);
  const down = (box.north - lat) / (box.north - box.south);
  const choices: ReturnType<typeof onEdge>[] = [
    { point: [lon, box.north], sides: across, gap: box.north - lat },
    { point: [box.east, lat], sides: 1 + down, gap: box.east - lon },
    { point: [lon, box.south], sides: 3 - across, gap: lat - box.south },
    { point: [box.west, lat], sides: 4 - down, gap: lon - box.west },
  ];
  return choices.reduce((best, choice) => (choice.gap < best.gap ? choice : best));
}

/** Mends a gap in clipped data: a loose end leads on to a loose start, if that is nearer than the edge. */
function bridge(line: Line, open: Line[], box: Box): Line[] {
  const end = endOf(line);
  const [start] = open.map(startOf).sort((a, b) => apart(end, a) - apart(end, b)) as [Position];
  return apart(end, start) < Math.min(onEdge(end, box).gap, onEdge(start, box).gap)
    ? [[...end, ...start]]
    : [];
}

/** From where each coast leaves the box, the sea's outline runs clockwise to where the next one enters. */
function closeAlongEdge(coasts: Line[], box: Box): Line[] {
  const corners = ringOf(box);
  const unused = new Set(
    coasts.map((line) => ({ line, entry: onEdge(startOf(line), box), exit: onEdge(endOf(line), box) })),
  );
  const rings: Line[] = [];
  for (const first of unused) {
    const parts: Line[] = [];
    let coast = first;
    do {
      const { line, entry, exit } = coast;
      const ahead = (other: typeof first): number => (other.entry.sides - exit.sides + 4) % 4;
      unused.delete(coast);
      coast = [...unused].reduce((best, other) => (ahead(other) < ahead(best) ? other : best), first);
      parts.push(entry.point, line, exit.point);
      for (let corner = Math.floor(exit.sides) + 1; corner < exit.sides + ahead(coast); corner++)
        parts.push(corners.slice((corner % 4) * 2, (corner % 4) * 2 + 2));
    } while (coast !== first);
    rings.push([...parts.flat(), ...first.entry.point]);
  }
  return rings;
}
