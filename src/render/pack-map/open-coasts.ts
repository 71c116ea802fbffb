import {
  apart,
  type Box,
  boxOf,
  endOf,
  type Line,
  type Position,
  ringOf,
  startOf,
} from '../../osm/pack/plane.ts';

/** Where a point meets the box's edge. */
interface Landing {
  point: Position;
  /** How many sides that is clockwise from the north-west corner. */
  sides: number;
  /** How far the point is from there, in degrees. */
  gap: number;
}

interface Crossing {
  line: Line;
  entry: Landing;
  exit: Landing;
}

/** An end this near the edge, as a share of its line's reach, was cut there. One farther in is where the data stops. */
const NEAR_EDGE = 0.3;

const ROUNDING = 1e-9;

/** The nearest first. */
function landings([lon, lat]: Position, box: Box): [Landing, ...Landing[]] {
  const across = (lon - box.west) / (box.east - box.west);
  const down = (box.north - lat) / (box.north - box.south);
  const all: [Landing, ...Landing[]] = [
    { point: [lon, box.north], sides: across, gap: box.north - lat },
    { point: [box.east, lat], sides: 1 + down, gap: box.east - lon },
    { point: [lon, box.south], sides: 3 - across, gap: lat - box.south },
    { point: [box.west, lat], sides: 4 - down, gap: lon - box.west },
  ];
  return all.sort((a, b) => a.gap - b.gap);
}

/** Leads an end to the edge: onwards, and never back towards the line's other end. */
function land(end: Position, other: Position, box: Box): Landing {
  const choices = landings(end, box);
  const isOnwards = ({ point, gap }: Landing): boolean =>
    gap < NEAR_EDGE * apart(end, other) ||
    (point[0] - end[0]) * (end[0] - other[0]) + (point[1] - end[1]) * (end[1] - other[1]) >=
      0.5 * gap * apart(end, other);
  return choices.find(isOnwards) ?? choices[0];
}

/** Mends short gaps in clipped data: a loose end leads on to a loose start, if that is nearer than the edge. */
export function bridges(open: Line[], box: Box): Line[] {
  const depth = (point: Position): number => landings(point, box)[0].gap;
  const loose = open.filter((line) => depth(startOf(line)) > ROUNDING);
  return open.flatMap((line) => {
    const end = endOf(line);
    const gapTo = (other: Line): number => apart(end, startOf(other));
    const [next] = loose
      .filter((other) => gapTo(other) < Math.min(depth(end), depth(startOf(other))))
      .filter((other) => gapTo(other) < Math.max(spanOf(line), spanOf(other)) / 2)
      .sort((a, b) => gapTo(a) - gapTo(b));
    return next ? [[...end, ...startOf(next)]] : [];
  });
}

function spanOf(line: Line): number {
  const { west, south, east, north } = boxOf([line]);
  return apart([west, south], [east, north]);
}

/** Round the edge, coasts must enter and leave by turns, or sea and land would swap. */
function takeTurns(coasts: Crossing[]): boolean {
  const marks = coasts
    .flatMap(({ entry, exit }) => [
      { sides: entry.sides, enters: true },
      { sides: exit.sides, enters: false },
    ])
    .sort((a, b) => a.sides - b.sides);
  return marks.every((mark, at) => mark.enters !== marks[at - 1]?.enters);
}

/** The coasts that truly cross the box, and those with a loose end, longest first, that agree with them. */
function agreeing(lines: Line[], box: Box): Crossing[] {
  const all = lines.map((line) => {
    const [start, end] = [startOf(line), endOf(line)];
    return { line, entry: land(start, end, box), exit: land(end, start, box), reach: apart(start, end) };
  });
  const isLoose = ({ entry, exit }: Crossing): boolean => entry.gap + exit.gap > ROUNDING;
  const coasts: Crossing[] = all.filter((coast) => !isLoose(coast));
  const loose = all.filter(isLoose).sort((a, b) => b.reach - a.reach);
  for (const coast of loose) if (takeTurns([...coasts, coast])) coasts.push(coast);
  return coasts;
}

/** From where each coast leaves the box, the sea's outline runs clockwise to where the next one enters. */
export function closeAlongEdge(open: Line[], box: Box): Line[] {
  const corners = ringOf(box);
  const unused = new Set(agreeing(open, box));
  const rings: Line[] = [];
  for (const first of unused) {
    const parts: Line[] = [];
    let coast = first;
    do {
      const { line, entry, exit } = coast;
      const ahead = (other: Crossing): number => (other.entry.sides - exit.sides + 4) % 4;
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
