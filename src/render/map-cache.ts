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

/** Drawn maps in memory. Those that a busy bot has no room for wait on disk. */
export class MapCache {
  readonly #memory: LRUCache<string, DrawnMap>;
  readonly #disk: DiskCache<DrawnMap>;
  /** Another process may have other tiles, packs or code, so its maps are never used. */
  readonly #owner = randomUUID();

  constructor(memoryBytes: number, disk: DiskCache<DrawnMap>) {
    this.#disk = disk;
    this.#memory = new LRUCache({
      maxSize: memoryBytes,
      sizeCalculation: (map, key) => map.strip.blocks.length + map.colours.length * 8 + key.length + 500,
      dispose: (map, key, reason) => {
        if (reason === 'evict') void disk.set(this.#owner + key, map);
      },
    });
  }

  async get(key: string): Promise<DrawnMap | undefined> {
    const map = this.#memory.get(key) ?? (await this.#disk.get(this.#owner + key));
    return map && map.goodUntil > Date.now() ? map : undefined;
  }

  set(key: string, map: DrawnMap): void {
    this.#memory.set(key, map);
  }

  delete(key: string): void {
    if (!this.#memory.delete(key)) void this.#disk.delete(this.#owner + key);
  }
}
