import { Image, type SKRSContext2D } from '@napi-rs/canvas';
import StaticMaps from 'staticmaps';
import type { Config } from '../../config.ts';
import type { Log } from '../../log.ts';
import { COLOURS } from '../draw/theme.ts';
import { type Frame, latitudeAt, MAP_SIZE, mercatorY } from '../frame.ts';
import { TileFetcher } from './fetcher.ts';

/** Left, top, right and bottom, in the frame's pixels. */
type Box = [number, number, number, number];

interface Slot {
  url: string;
  box: Box;
}

export interface PlacedTile {
  box: Box;
  bytes?: Uint8Array;
  side?: number;
}

/** The steps of staticmaps that its typings leave out. */
interface Steps {
  image: { draw(): void };
  getTiles(slots: Slot[]): Promise<[]>;
}

/** Tiles are drawn at one to two times their size: labels never shrink, and a map needs 4 to 25 tiles. */
function zoomFor(frame: Frame, tileSide: number): number {
  return Math.min(19, Math.max(1, Math.floor(Math.log2(frame.worldSize / tileSide))));
}

/** Tiles for a frame. staticmaps lays them out; its own downloading and compositing are replaced. */
export class TileBasemap {
  readonly #url: string;
  readonly #fetcher: TileFetcher;
  /** Until the server shows otherwise. */
  #tileSide = 256;

  constructor(config: Config['tiles'], log: Pick<Log, 'warn'>) {
    this.#url = config.url;
    this.#fetcher = new TileFetcher(config, log);
  }

  async tilesFor(frame: Frame): Promise<PlacedTile[]> {
    const deadline = this.#fetcher.deadline();
    const assumed = this.#tileSide;
    const tiles = await this.#fetch(frame, assumed, deadline);
    this.#tileSide = tiles.find((tile) => tile.side)?.side ?? this.#tileSide;
    if (this.#tileSide === assumed) return tiles;
    const refitted = await this.#fetch(frame, this.#tileSide, deadline);
    return refitted.every((tile) => tile.bytes) ? refitted : tiles;
  }

  close(): Promise<void> {
    return this.#fetcher.close();
  }

  async #fetch(frame: Frame, tileSide: number, deadline: number): Promise<PlacedTile[]> {
    const zoom = zoomFor(frame, tileSide);
    const { south, west, north, east } = frame.bounds;
    const middleY = (mercatorY(south) + mercatorY(north)) / 2;
    const layout = new StaticMaps({
      width: MAP_SIZE,
      height: MAP_SIZE,
      tileUrl: this.#url,
      tileSubdomains: ['a'],
      tileSize: frame.worldSize / 2 ** zoom,
      zoomRange: { max: 19 },
    }) as StaticMaps & Steps;
    let tiles: PlacedTile[] = [];
    layout.getTiles = async (slots) => {
      // Its compositing takes several times as long as all the rest of a card.
      layout.image = { draw: () => {} } as typeof layout.image;
      tiles = await Promise.all(
        slots.map(async ({ url, box }) => {
          // Past the map's top or bottom, staticmaps would go on with the other pole.
          const y = middleY + ((box[1] + box[3]) / 2 - MAP_SIZE / 2) / frame.worldSize;
          const tile = y > 0 && y < 1 ? await this.#fetcher.get(url, deadline) : undefined;
          return { box, bytes: tile?.bytes, side: tile?.side };
        }),
      );
      return [];
    };
    await layout.render([(west + east) / 2, latitudeAt(middleY)], zoom);
    return tiles;
  }
}

function hatch(context: SKRSContext2D, gaps: Box[]): void {
  context.save();
  context.beginPath();
  for (const [left, top, right, bottom] of gaps) context.rect(left, top, right - left, bottom - top);
  context.clip();
  context.fillStyle = '#eceef2';
  context.fillRect(0, 0, MAP_SIZE, MAP_SIZE);
  context.beginPath();
  for (let x = 0; x < 2 * MAP_SIZE; x += 24) {
    context.moveTo(x, 0);
    context.lineTo(x - MAP_SIZE, MAP_SIZE);
  }
  context.lineWidth = 3;
  context.strokeStyle = COLOURS.silver;
  context.stroke();
  context.restore();
}

/** Reused, which frees a tile's pixels at once. So one map must be drawn before the next is decoded. */
const decoders: Image[] = [];

async function decode({ bytes }: PlacedTile, at: number): Promise<Image | undefined> {
  if (!bytes) return undefined;
  const image = decoders[at] ?? new Image();
  decoders[at] = image;
  image.src = bytes;
  await image.decode();
  return image;
}

/** Decodes the tiles, and returns how to draw them. Where one is missing the map is hatched. */
export async function tilePainter(tiles: PlacedTile[]): Promise<(context: SKRSContext2D) => void> {
  const images = await Promise.all(tiles.map(decode));
  return (context) => {
    context.imageSmoothingQuality = 'low';
    const gaps: Box[] = [];
    for (const [at, { box }] of tiles.entries()) {
      const [image, [left, top, right, bottom]] = [images[at], box];
      if (image) context.drawImage(image, left, top, right - left, bottom - top);
      else gaps.push(box);
    }
    // Paled, so that red dots stand out from red roads.
    context.fillStyle = `${COLOURS.white}30`;
    context.fillRect(0, 0, MAP_SIZE, MAP_SIZE);
    if (gaps.length > 0) hatch(context, gaps);
  };
}
