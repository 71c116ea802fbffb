import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { openStore } from '../../../src/backend/open.ts';
import { Bank } from '../../../src/host/bank/bank.ts';
import { TIMING } from '../../../src/host/bank/client.ts';
import { silentLog } from '../../../src/log.ts';
import { startOverpass } from '../overpass.ts';

export const KASSEL = { lat: 51.3167, lon: 9.5, radiusM: 2000 };
export const never = new AbortController().signal;
export const amenity = (value) => [{ amenity: [value] }];

export function tempFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'roundabout-counts-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A stand-in that closes with the test. */
export async function testServer(options = {}) {
  const server = await startOverpass(options);
  onTestFinished(() => server.close());
  return server;
}

/** A stand-in and a bank before it. `another()` opens a further bank on the same state, as a second worker would. */
export async function testBank({ world = {}, config = {}, timing = {}, redisUrl = undefined } = {}) {
  const server = await testServer(world);
  const stateDir = tempFolder();
  async function another(changes = {}) {
    const store = await openStore({ stateDir, redisUrl }, silentLog);
    const bank = new Bank(
      store,
      {
        urls: [server.url],
        concurrency: 1,
        dailyRequests: Infinity,
        dailyBytes: Infinity,
        userAgent: 'roundabout-bot/test',
        ...config,
        ...changes,
      },
      silentLog,
      { ...TIMING, backOffMs: 2, ...timing },
    );
    onTestFinished(async () => {
      await bank.close();
      await store.close();
    });
    /** The number, or why there is none. */
    const count = (filter, circle = KASSEL, companions = [], signal = never) =>
      bank.count(circle, filter, companions, signal).then(
        (result) => result.unlisted ?? result.points.length / 2,
        (error) => error.kind ?? Promise.reject(error),
      );
    return { bank, store, count };
  }
  return { server, another, ...(await another()) };
}
