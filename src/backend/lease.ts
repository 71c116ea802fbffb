import { randomUUID } from 'node:crypto';
import { type Store, update } from './store.ts';

/** How long a dead process keeps others from its work. */
export const LEASE_MS = 6000;

export interface Lease {
  /** False once it may have run out, as while the store was away. Another may have it by then. */
  isHeld(): boolean;
  release(): Promise<void>;
}

/** Takes the sole right to `name` across all processes, or returns nothing if another has it. */
export async function tryLease(store: Store, name: string): Promise<Lease | undefined> {
  const key = `lease/${name}`;
  const me = randomUUID();
  let heldUntil = 0;
  const takeFrom = async (former: string | undefined): Promise<boolean> => {
    // Counted from the asking: the answer may have been long on its way.
    const until = Date.now() + LEASE_MS;
    const held = await update<{ holder: string }>(
      store,
      key,
      (held) => (held?.holder === former ? { holder: me } : held),
      LEASE_MS,
    );
    heldUntil = held?.holder === me ? until : 0;
    return heldUntil > 0;
  };

  if (!(await takeFrom(undefined))) return undefined;
  // A failed renewal or release is not worth an error: the lease runs out by itself.
  const renewal = setInterval(() => takeFrom(me).catch(() => {}), LEASE_MS / 3).unref();
  return {
    isHeld: () => heldUntil > Date.now(),
    async release() {
      clearInterval(renewal);
      await update<{ holder: string }>(store, key, (held) => (held?.holder === me ? undefined : held)).catch(
        () => {},
      );
    },
  };
}
