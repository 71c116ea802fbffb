// Vitest counts skipped tests without their titles, so the reasons are told once, at the end of the run.
import { hasRedis, needsRedis } from './redis.ts';
import { hasReference, needsReference } from './reference.ts';

export function teardown() {
  if (!hasRedis) console.warn(needsRedis('Tests on Redis'));
  if (!hasReference)
    console.warn(needsReference('Tests on real extracts, replies, tiles and API descriptions'));
}
