import { execFileSync, spawnSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { LEASE_MS } from '../../src/backend/lease.ts';
import { eventually } from '../product.ts';
import { each, onEachBackend, siteFor, withRedis } from './site.ts';
import { ANSWER, QUESTION } from './tables.ts';

/** By default just long enough for every lease and job lock to run out. */
const OUTAGE_MS = 1000 * Number(process.env.OUTAGE_SECONDS ?? 11);
const hasPrlimit = spawnSync('prlimit', ['--version']).status === 0;

const untilOverdue = (match) => eventually(() => Date.now() > match.phase.deadline + 2000);

withRedis('when Redis', () => {
  it('is away past a deadline, nothing is acknowledged meanwhile, and all goes on afterwards', {
    timeout: 300_000 + OUTAGE_MS,
  }, async (context) => {
    const site = await siteFor(context, 'redis', { env: { LOG_LEVEL: 'debug' } });
    const processes = await Promise.all([site.product.serve(), site.product.worker()]);
    const tables = await site.tables({ timer: 10 });
    const questions = await each(tables, (table) => table.open(2));
    await site.redis.pause();
    const guesses = tables.map((table, at) => table.reply('Cyra', questions[at]));
    await sleep(OUTAGE_MS);
    for (const running of processes) {
      expect((await running.get('/healthz')).status).toBe(200);
      expect((await running.get('/metrics')).status).toBe(200);
      const ready = await running.get('/readyz');
      expect([ready.status, (await ready.json()).store]).toEqual([503, false]);
    }
    expect(tables.map((table, at) => table.isAcknowledged(guesses[at]))).toEqual([false, false]);
    expect(tables.flatMap((table) => table.posts(ANSWER))).toEqual([]);

    await site.redis.resume();
    await each(tables, async (table) => {
      await table.playSecondAndStop();
      await table.expectScored(2);
      expect([table.posts(QUESTION).length, table.posts(ANSWER).length]).toEqual([2, 2]);
    });
    const [onDiscord, onTelegram] = tables;
    await onTelegram.expectScored(1, 'Cyra');
    if (onDiscord.isAcknowledged(guesses[0])) await onDiscord.expectScored(1, 'Cyra');
    for (const running of processes) {
      expect((await running.get('/readyz')).status).toBe(200);
      expect(running.logs().filter(({ msg }) => /is away/.test(msg))).toHaveLength(1);
    }
  });

  it.for([
    ['its data', async () => {}],
    ['its jobs gone', async (client) => client.del(await client.keys('roundabout:jobs:*'))],
  ])('restarts with %s, the match goes on', async ([, lose], context) => {
    const site = await siteFor(context, 'redis');
    await site.product.serve();
    const tables = await site.tables({ timer: 10 });
    await each(tables, (table) => table.open(2));
    await lose(site.client);
    await site.redis.pause();
    await site.redis.resume();
    await each(tables, async (table) => {
      await table.playSecondAndStop();
      await table.expectScored(2);
    });
  });

  it('restarts empty, a new match can be played at once', async (context) => {
    const site = await siteFor(context, 'redis');
    await site.product.serve();
    const tables = await site.tables({ timer: 300 });
    await each(tables, (table) => table.open(1));
    await site.client.flushall();
    await site.redis.pause();
    await site.redis.resume();
    await each(tables, async (table) => {
      await table.open(1);
      await table.expectScored(1);
    });
  });
});

const DISKS = {
  // Writes past a file-size limit fail as they do on a full disk, and the limit can be lifted again.
  sqlite: (_site, bot, isFull) =>
    execFileSync('prlimit', ['--pid', String(bot.child.pid), `--fsize=${isFull ? 0 : 'unlimited'}:`]),
  redis: (site, _bot, isFull) => site.client.config('SET', 'maxmemory', isFull ? 1 : 0),
};

onEachBackend('with no room to write', (backend) => {
  it('nothing unsaved is acknowledged, no post is repeated, and play goes on once there is room', async (context) => {
    context.skip(backend === 'sqlite' && !hasPrlimit, 'needs prlimit, from util-linux');
    const site = await siteFor(context, backend);
    const bot = await site.product.serve();
    const [tables, posting] = await Promise.all([site.tables({ timer: 10 }), site.tables({ timer: 300 })]);
    const idle = await site.table('telegram');
    await each(posting, (table) => table.open(1));
    const questions = await each(tables, (table) => table.open(2));
    const holds = posting.map((table) => table.hold({ isTaken: true }));
    await each(posting, (table) => table.command('Mod', 'stop'));
    await each(holds, (held) => held.reached());

    await DISKS[backend](site, bot, true);
    for (const held of holds) held.end();
    idle.room.send(idle.people.Mod, '/quiz 1');
    const [onDiscord, onTelegram] = tables;
    const guesses = tables.map((table, at) => table.reply('Cyra', questions[at]));
    expect(await onDiscord.guessSecretly('Dee', questions[0])).not.toMatch(/Your guess is/);
    await Promise.all([sleep(LEASE_MS), each(tables, async (table) => untilOverdue(await table.match()))]);
    expect(tables.map((table, at) => table.isAcknowledged(guesses[at]))).toEqual([false, false]);
    expect(tables.flatMap((table) => table.posts(ANSWER))).toEqual([]);
    expect(posting.map((table) => table.posts(ANSWER).length)).toEqual([1, 1]);
    expect(idle.room.posts.length).toBeLessThanOrEqual(1);
    expect(bot.stdout).toMatch(/nothing was saved/);

    await DISKS[backend](site, bot, false);
    await each(tables, async (table) => {
      await table.playSecondAndStop();
      await table.expectScored(2);
    });
    await onTelegram.expectScored(1, 'Cyra');
    await each(posting, (table) => table.expectScored(1));
    expect(posting.map((table) => table.posts(ANSWER).length)).toEqual([1, 1]);
  });
});
