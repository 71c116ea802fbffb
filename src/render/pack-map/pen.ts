import type { SKRSContext2D } from '@napi-rs/canvas';
import type { Shape } from '../../osm/pack/format.ts';
import { type Box, boxOf, type Line, overlaps } from '../../osm/pack/plane.ts';
import { type Frame, MAP_SIZE } from '../frame.ts';

/** Points nearer to each other than this, in pixels, are drawn as one. */
const LEAST_STEP = 0.8;

/** Draws shapes given in degrees. */
export class Pen {
  /** The frame, and a margin for wide lines that run just outside it. */
  readonly view: Box;
  readonly #context: SKRSContext2D;
  readonly #frame: Frame;

  constructor(context: SKRSContext2D, frame: Frame) {
    const { west, south, east, north } = frame.bounds;
    const margin = (east - west) / 20;
    this.view = { west: west - margin, south: south - margin, east: east + margin, north: north + margin };
    this.#context = context;
    this.#frame = frame;
  }

  inView(shapes: Shape[]): Shape[] {
    return shapes.filter((shape) => overlaps(this.view, boxOf(shape)));
  }

  /** One at a time: in a single path, two shapes that overlap would cancel out. */
  fill(shapes: Shape[], colour: string): void {
    this.#context.fillStyle = colour;
    for (const shape of shapes) {
      this.trace(shape);
      this.#context.fill('evenodd');
    }
  }

  stroke(shapes: Shape[], colour: string, width: number): void {
    this.#context.strokeStyle = colour;
    this.#context.lineWidth = width;
    for (const shape of shapes) {
      this.trace(shape);
      this.#context.stroke();
    }
  }

  /** Starts a new path with the lines in it. */
  trace(lines: Line[]): void {
    const context = this.#context;
    // Not `frame.x`, which wraps, and so would fold a shape that reaches half round the world.
    const { west, east } = this.#frame.bounds;
    const pixelsPerDegree = MAP_SIZE / (east - west);
    context.beginPath();
    for (const line of lines) {
      let lastX = 0;
      let lastY = 0;
      for (let at = 0; at < line.length; at += 2) {
        const x = ((line[at] as number) - west) * pixelsPerDegree;
        const y = this.#frame.y(Math.max(-89.9, Math.min(89.9, line[at + 1] as number)));
        if (at === 0) context.moveTo(x, y);
        else if (at === line.length - 2 || Math.abs(x - lastX) + Math.abs(y - lastY) >= LEAST_STEP)
          context.lineTo(x, y);
        else continue;
        lastX = x;
        lastY = y;
      }
    }
  }
}
