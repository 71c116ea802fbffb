import { LRUCache } from 'lru-cache';

export type Admission = 'go' | 'notice' | 'silence';

/** A token bucket for each key: a burst is free, a flood gets one notice and then silence. */
export class Cooldown {
  readonly #burst: number;
  readonly #perSecond: number;
  readonly #buckets = new LRUCache<string, { tokens: number; at: number; isTold: boolean }>({ max: 50_000 });

  constructor(burst: number, perSecond: number) {
    this.#burst = burst;
    this.#perSecond = perSecond;
  }

  admit(key: string, now: number): Admission {
    const bucket = this.#buckets.get(key) ?? { tokens: this.#burst, at: now, isTold: false };
    this.#buckets.set(key, bucket);
    bucket.tokens = Math.min(
      this.#burst,
      bucket.tokens + (Math.max(0, now - bucket.at) / 1000) * this.#perSecond,
    );
    bucket.at = now;
    // Silence lasts until the bucket is half full, or each token that trickles in would earn another notice.
    if (bucket.isTold && bucket.tokens < this.#burst / 2) return 'silence';
    bucket.isTold = bucket.tokens < 1;
    if (bucket.isTold) return 'notice';
    bucket.tokens--;
    return 'go';
  }
}
