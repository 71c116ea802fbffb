import { randomUUID } from 'node:crypto';
import { type Store, update } from './store.ts';

/** How long a dead process keeps others from its work. */
export const LEASE_MS = 6000;

export interface Lease {
  release(): Promise<void>;
}

/** Takes the sole right to `name` across all processes, or returns nothing if another has it. */
export async function tryLease(store: Store, name: string): Promise<Lease | undefined> {
  const key = `lease/${name}`;
  const me = randomUUID();
  const hold = (next: (holder: string | undefined) => boolean) =>
    update<{ holder: string }>(store, key, (held) => (next(held?.holder) ? { holder: me } : held), LEASE_MS);

  if ((await hold((holder) => holder === undefined))?.holder !== me) return undefined;
  // A failed renewal or release is not worth an error: the lease runs out by itself.
  const renewal = setInterval(() => hold((holder) => holder === me).catch(() => {}), LEASE_MS / 3).unref();
  return {
    async release() {
      clearInterval(renewal);
      await update<{ holder: string }>(store, key, (held) => (held?.holder === me ? undefined : held)).catch(
        () => {},
      );
    },
  };
}
