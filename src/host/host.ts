import type { Jobs } from '../backend/jobs.ts';
import type { Store } from '../backend/store.ts';
import type { Defaults } from '../game/settings.ts';
import type { Log } from '../log.ts';
import { Chats } from './chats.ts';
import { Dailies } from './dailies.ts';
import { Ledger } from './ledger.ts';
import { Matches } from './matches.ts';
import { Setups } from './setups.ts';

/** All that is stored about the game, and the ways to change it. */
export interface Host {
  store: Store;
  jobs: Jobs;
  matches: Matches;
  ledger: Ledger;
  setups: Setups;
  dailies: Dailies;
  chats: Chats;
}

export function createHost(
  { store, jobs }: { store: Store; jobs: Jobs },
  defaults: Defaults,
  log: Log,
): Host {
  const ledger = new Ledger(store);
  const matches = new Matches(store, jobs, ledger, log);
  const setups = new Setups(store, defaults);
  const dailies = new Dailies(store, jobs, matches, setups);
  return { store, jobs, matches, ledger, setups, dailies, chats: new Chats(store, matches, ledger, dailies) };
}
