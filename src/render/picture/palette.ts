import { COLOURS } from '../draw/theme.ts';
import { MAP_SIZE } from '../frame.ts';
import { ROW_BYTES } from './png.ts';

/** 0xBBGGRR, as a canvas's pixels read when taken four bytes at a time. */
export type Rgb = number;

export function rgbOf(hex: string): Rgb {
  return Buffer.from(hex.slice(1), 'hex').readUIntLE(0, 3);
}

export function channel(colour: Rgb, which: number): number {
  return (colour >> (8 * which)) & 255;
}

export function fromChannels(valueIn: (which: number) => number): Rgb {
  return Math.round(valueIn(0)) | (Math.round(valueIn(1)) << 8) | (Math.round(valueIn(2)) << 16);
}

export function mix(from: Rgb, to: Rgb, share: number): Rgb {
  return fromChannels((which) => channel(from, which) * (1 - share) + channel(to, which) * share);
}

/** Colours with the same top five bits in each channel share a bucket, and get the same palette index. */
export const COLOUR_BUCKETS = 1 << 15;

export function bucketOf(colour: Rgb): number {
  return ((colour >> 3) & 0x1f) | ((colour >> 6) & 0x3e0) | ((colour >> 9) & 0x7c00);
}

/** Up to 256 colours, with a cached lookup of the nearest one to any colour. */
export class Palette {
  readonly colours: Rgb[];
  readonly #byBucket = new Int16Array(COLOUR_BUCKETS).fill(-1);

  constructor(colours: Rgb[]) {
    this.colours = colours;
    for (let at = colours.length - 1; at >= 0; at--) this.#byBucket[bucketOf(colours[at] as Rgb)] = at;
  }

  nearest(colour: Rgb): number {
    const bucket = bucketOf(colour);
    const known = this.#byBucket[bucket] as number;
    return known >= 0 ? known : this.#search(bucket, colour);
  }

  /** A canvas's pixels as PNG rows: a filter byte of 0, then an index for each pixel. */
  toRows(pixels: Uint32Array): Uint8Array {
    const rows = new Uint8Array((pixels.length / MAP_SIZE) * ROW_BYTES);
    // This loop runs a million times for each card. It is over twice as quick for writing four pixels at once, and for
    // looking up the cached case of `nearest` itself.
    const view = new DataView(rows.buffer);
    const byBucket = this.#byBucket;
    for (let from = 0, to = 1; from < pixels.length; to++) {
      for (const end = from + MAP_SIZE; from < end; from += 4, to += 4) {
        const a = byBucket[bucketOf(pixels[from] as Rgb)] as number;
        const b = byBucket[bucketOf(pixels[from + 1] as Rgb)] as number;
        const c = byBucket[bucketOf(pixels[from + 2] as Rgb)] as number;
        const d = byBucket[bucketOf(pixels[from + 3] as Rgb)] as number;
        if ((a | b | c | d) >= 0) view.setInt32(to, a | (b << 8) | (c << 16) | (d << 24), true);
        else
          for (let at = 0; at < 4; at++) rows[to + at] = this.nearest((pixels[from + at] as Rgb) & 0xffffff);
      }
    }
    return rows;
  }

  #search(bucket: number, colour: Rgb): number {
    // Measured from the bucket's middle, so that the result does not depend on which colour asked first.
    const middle = (colour & 0xf8f8f8) | 0x040404;
    const [red, green, blue] = [channel(middle, 0), channel(middle, 1), channel(middle, 2)];
    let [best, least] = [0, 1 << 29];
    for (let at = 0; at < this.colours.length; at++) {
      const other = this.colours[at] as Rgb;
      const r = channel(other, 0) - red;
      const g = channel(other, 1) - green;
      const b = channel(other, 2) - blue;
      const distance = 3 * r * r + 4 * g * g + 2 * b * b;
      if (distance < least) {
        best = at;
        least = distance;
      }
    }
    this.#byBucket[bucket] = best;
    return best;
  }
}

function between(from: string, to: string, steps: number): Rgb[] {
  return Array.from({ length: steps }, (_, at) => mix(rgbOf(from), rgbOf(to), (at + 1) / (steps + 1)));
}

const { navy, white, muted, slate, gold, silver, bronze, coral, red, blue } = COLOURS;

/** The theme's colours, and blends of them for anti-aliased edges. Every card's palette starts with these. */
export const THEME_PALETTE = new Palette([
  ...Object.values(COLOURS).map(rgbOf),
  ...[white, muted, gold, silver, bronze, coral].flatMap((colour) => between(navy, colour, 8)),
  ...between(navy, slate, 3),
  ...[red, blue, slate].flatMap((colour) => between(white, colour, 3)),
]);
