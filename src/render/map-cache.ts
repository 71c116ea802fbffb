import { randomUUID } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { DiskCache } from './disk-cache.ts';
import type { Rgb } from './picture/palette.ts';
import type { Strip } from './picture/png.ts';

/** A card's map, ready to be joined to its heading and results. */
export interface DrawnMap {
  strip: Strip;
  colours: Rgb[];
  hasGaps: boolean;
  goodUntil: number;
}

/** Drawn maps in memory. When that is full, those that a card is still to show wait on disk. */
export class MapCache {
  readonly #memory: LRUCache<string, DrawnMap>;
  readonly #disk: DiskCache<DrawnMap>;
  /** How many cards are still to show each map. Bounded, as some never come. */
  readonly #expected = new LRUCache<string, number>({ max: 10_000 });
  /** Another process may have other tiles, packs or code, so its maps are never used. */
  readonly #owner = randomUUID();

  constructor(memoryBytes: number, disk: DiskCache<DrawnMap>) {
    this.#disk = disk;
    this.#memory = new LRUCache({
      maxSize: memoryBytes,
      sizeCalculation: (map, key) => map.strip.blocks.length + map.colours.length * 8 + key.length + 500,
      dispose: (map, key, reason) => {
        if (reason === 'evict' && this.#expected.has(key)) disk.set(this.#owner + key, map);
      },
    });
  }

  get(key: string): DrawnMap | undefined {
    const map = this.#memory.get(key) ?? this.#takeFromDisk(key);
    return map && map.goodUntil > Date.now() ? map : undefined;
  }

  set(key: string, map: DrawnMap): void {
    this.#memory.set(key, map);
  }

  /** 1 when a card is announced, and -1 when it has been made. */
  expect(key: string, change: 1 | -1): void {
    const cards = (this.#expected.get(key) ?? 0) + change;
    if (cards > 0) this.#expected.set(key, cards);
    else this.#expected.delete(key);
  }

  #takeFromDisk(key: string): DrawnMap | undefined {
    const map = this.#disk.get(this.#owner + key);
    if (!map) return undefined;
    this.#disk.delete(this.#owner + key);
    this.set(key, map);
    return map;
  }
}
