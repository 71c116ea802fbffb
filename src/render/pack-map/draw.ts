import type { SKRSContext2D } from '@napi-rs/canvas';
import type { Detail, Shape } from '../../osm/pack/format.ts';
import type { Layer } from '../../osm/pack/layers.ts';
import { type Box, boxOf, type Line, overlaps, turnsInto } from '../../osm/pack/plane.ts';
import type { Pack } from '../../osm/pack/reader.ts';
import { type Frame, MAP_SIZE } from '../frame.ts';
import { drawLabels, placeLabels } from './labels.ts';
import { Pen } from './pen.ts';
import { seaIn } from './sea.ts';
import {
  COVER,
  FAR_FROM_SCALE,
  GROUND,
  LAND,
  NO_DATA,
  ROADS,
  SHORE,
  TRACKS,
  WATER,
  WATERWAYS,
  widthPx,
} from './style.ts';

/** A road thinner than this, in pixels, is one line with no edges. */
const LEAST_EDGED_WIDTH = 1.9;

/** Paints the frame's square, with its top left corner at the context's origin. */
export function drawPackMap(context: SKRSContext2D, pack: Pack, frame: Frame): void {
  const pen = new Pen(context, frame);
  const { scale } = pen;
  const detail = scale > FAR_FROM_SCALE ? 'far' : 'near';
  const layers = [...GROUND, ...WATERWAYS, ...COVER, ...TRACKS, ...ROADS]
    .filter(({ upToScale = Infinity }) => scale <= upToScale)
    .map(({ layer }) => layer);
  const stored = pack.shapes(pen.view, layers, detail);
  const shapes = (layer: Layer): Shape[] => pen.visible(stored.get(layer) ?? []);
  const covered = turnsInto(pen.view)
    .flatMap((turn) => pack.coverage.map((polygon) => moved(polygon, turn)))
    .filter((polygon) => overlaps(pen.view, boxOf(polygon)));

  context.save();
  try {
    context.beginPath();
    context.rect(0, 0, MAP_SIZE, MAP_SIZE);
    context.clip();
    context.lineCap = 'round';
    context.lineJoin = 'round';
    context.fillStyle = NO_DATA;
    context.fillRect(0, 0, MAP_SIZE, MAP_SIZE);
    pen.fill(covered, LAND);
    for (const { layer, colour } of GROUND) pen.fill(shapes(layer), colour);
    drawSea(pen, pack, covered, detail);
    for (const line of WATERWAYS) pen.stroke(shapes(line.layer), line.colour, widthPx(line, scale));
    for (const { layer, colour } of COVER) pen.fill(shapes(layer), colour);
    for (const line of TRACKS) pen.stroke(shapes(line.layer), line.colour, widthPx(line, scale));
    drawRoads(pen, shapes);
    drawLabels(context, placeLabels(context, pack, frame, scale));
  } finally {
    context.restore();
  }
}

function moved(shape: Shape, eastward: number): Shape {
  return shape.map((line) => line.map((degrees, at) => (at % 2 === 0 ? degrees + eastward : degrees)));
}

/** Only where there is data: beyond it, the coast's course is not known. */
function drawSea(pen: Pen, pack: Pack, covered: Shape[], detail: Detail): void {
  const coastIn = (box: Box): Line[] => (pack.shapes(box, ['coast'], detail).get('coast') ?? []).flat();
  const sea = pen.visible([seaIn(pen.view, boxOf(covered.flat()), coastIn)]);
  if (sea.length === 0) return;
  for (const polygon of covered) pen.inside(polygon, () => pen.fill(sea, WATER));
  pen.stroke(pen.visible([coastIn(pen.view)]), SHORE, 1);
}

/** All edges come before any surface, so that junctions are open. */
function drawRoads(pen: Pen, shapes: (layer: Layer) => Shape[]): void {
  const roads = ROADS.map((road) => ({
    ...road,
    lines: shapes(road.layer),
    width: widthPx(road, pen.scale),
  }));
  for (const { lines, edge, colour, width } of roads)
    pen.stroke(lines, edge ?? colour, width < LEAST_EDGED_WIDTH ? width : width + 1.5);
  for (const { lines, colour, width } of roads)
    if (width >= LEAST_EDGED_WIDTH) pen.stroke(lines, colour, width);
}
