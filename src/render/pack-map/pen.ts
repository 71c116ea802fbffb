import type { SKRSContext2D } from '@napi-rs/canvas';
import type { Shape } from '../../osm/pack/format.ts';
import { type Box, boxOf, isClosed, type Line, METRES_PER_DEGREE, overlaps } from '../../osm/pack/plane.ts';
import { simplify } from '../../osm/pack/simplify.ts';
import { type Frame, MAP_SIZE } from '../frame.ts';

/** Each point costs a call into the canvas, so those that move a line by less than this are left out. */
const TOLERANCE_PX = 0.45;

const SMALLEST_RING_PX = 2.5;

/** A path for each line is slow, and so is one path for them all. */
const LINES_IN_A_PATH = 24;

/** Draws shapes given in degrees. */
export class Pen {
  /** The frame, and a margin for wide lines that run just outside it. */
  readonly view: Box;
  /** Metres a pixel. */
  readonly scale: number;
  readonly #context: SKRSContext2D;
  readonly #frame: Frame;

  constructor(context: SKRSContext2D, frame: Frame) {
    const { west, south, east, north } = frame.bounds;
    const [across, down] = [(east - west) / 20, (north - south) / 20];
    this.view = { west: west - across, south: south - down, east: east + across, north: north + down };
    this.scale = ((north - south) * METRES_PER_DEGREE) / MAP_SIZE;
    this.#context = context;
    this.#frame = frame;
  }

  /** What can be seen of the shapes, with no more points than it takes. */
  visible(shapes: Shape[]): Shape[] {
    const least = (SMALLEST_RING_PX * this.scale) / METRES_PER_DEGREE;
    const shows = (line: Line): boolean => {
      const box = boxOf([line]);
      const isSpeck = isClosed(line) && box.north - box.south < least && box.east - box.west < least;
      return !isSpeck && overlaps(this.view, box);
    };
    return shapes
      .map((shape) => shape.filter(shows).map((line) => simplify(line, TOLERANCE_PX * this.scale)))
      .filter((shape) => shape.length > 0);
  }

  /** One at a time: in a single path, two shapes that overlap would cancel out. */
  fill(shapes: Shape[], colour: string): void {
    this.#context.fillStyle = colour;
    for (const shape of shapes) {
      this.#trace(shape);
      this.#context.fill('evenodd');
    }
  }

  stroke(shapes: Shape[], colour: string, width: number): void {
    this.#context.strokeStyle = colour;
    this.#context.lineWidth = width;
    const lines = shapes.flat();
    for (let at = 0; at < lines.length; at += LINES_IN_A_PATH) {
      this.#trace(lines.slice(at, at + LINES_IN_A_PATH));
      this.#context.stroke();
    }
  }

  /** Whatever `draw` draws stays inside the shape. */
  inside(shape: Shape, draw: () => void): void {
    this.#context.save();
    try {
      this.#trace(shape);
      this.#context.clip('evenodd');
      draw();
    } finally {
      this.#context.restore();
    }
  }

  #trace(lines: Line[]): void {
    const context = this.#context;
    // Not `frame.x`, which wraps, and so would fold a shape that reaches half round the world.
    const { west, east } = this.#frame.bounds;
    const pixelsPerDegree = MAP_SIZE / (east - west);
    context.beginPath();
    for (const line of lines) {
      for (let at = 0; at < line.length; at += 2) {
        const x = ((line[at] as number) - west) * pixelsPerDegree;
        const y = this.#frame.y(Math.max(-89.9, Math.min(89.9, line[at + 1] as number)));
        if (at === 0) context.moveTo(x, y);
        else context.lineTo(x, y);
      }
    }
  }
}
