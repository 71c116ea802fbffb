import { expect, it } from 'vitest';
import { eventually } from '../product.ts';
import { each, siteFor, withRedis } from './site.ts';
import { ANSWER } from './tables.ts';

const READERS = {
  string: (client, key) => client.get(key),
  hash: (client, key) => client.hgetall(key),
  list: (client, key) => client.lrange(key, 0, -1),
  set: (client, key) => client.smembers(key),
  zset: (client, key) => client.zrange(key, 0, -1),
  stream: (client, key) => client.xrange(key, '-', '+'),
  none: () => null,
};

async function everythingIn(client) {
  return each(await client.keys('*'), async (key) => ({
    key,
    content: await READERS[await client.type(key)](client, key),
    isLasting: (await client.pttl(key)) === -1,
  }));
}

async function keysHolding(client, text) {
  const entries = await everythingIn(client);
  return entries.filter((entry) => JSON.stringify(entry).includes(text)).map(({ key }) => key);
}

/** Without the few that BullMQ keeps for each queue, which come and go but have no job's id in their name. */
async function lastingKeys(client) {
  const entries = (await everythingIn(client)).filter(({ isLasting }) => isLasting);
  return entries
    .map(({ key }) => key)
    .filter((key) => !/^roundabout:jobs:\w+:[a-z]+$/.test(key))
    .sort();
}

withRedis('Redis', () => {
  it('keeps nothing for good of finished matches, and nothing at all of a player after /forget', async (context) => {
    const site = await siteFor(context, 'redis');
    const { client, telegram } = site;
    await Promise.all([site.product.serve(), site.product.worker()]);
    const tables = await site.tables();
    const isSettled = async () =>
      !(await lastingKeys(client)).some((key) => /:jobs:(play|prepare):/.test(key));
    async function playMatches(count, table) {
      for (let played = 0; played < count; played++) {
        await table.open(3);
        await table.command('Mod', 'stop');
        await eventually(async () => !(await table.match()));
      }
    }

    await each(tables, (table) => playMatches(1, table));
    await eventually(isSettled);
    const afterOne = await lastingKeys(client);
    await each(tables, (table) => playMatches(5, table));
    await eventually(isSettled);
    expect(await lastingKeys(client)).toEqual(afterOne);

    // Bob leaves every trace that he can: as a starter, in secret, in a running match, and in a private chat.
    await each(tables, async (table) => {
      await table.command('Mod', 'settings', { timer: 300, teams: '2' });
      await table.command('Bob', 'quiz', { rounds: 2 });
      expect(await table.guessSecretly('Bob', await table.question())).toMatch(/Your guess/);
    });
    const [onDiscord, onTelegram] = tables.map(({ people }) => people.Bob);
    const own = telegram.privateChat(onTelegram);
    await own.ask(onTelegram, '/daily 04:44');
    await own.ask(onTelegram, '/quiz 1');
    await own.next(ANSWER);
    await onDiscord.command(onDiscord.dm, 'daily', { time: '04:44' });
    await onDiscord.command(onDiscord.dm, 'quiz', { rounds: 1 });
    await onDiscord.dm.next(ANSWER);

    const traces = ['"Bob', onDiscord.id, onDiscord.dm.id, String(onTelegram.id)];
    for (const trace of traces) expect(await keysHolding(client, trace)).not.toEqual([]);
    await each(tables, (table) => table.forget('Bob'));
    expect(await each(traces, (trace) => keysHolding(client, trace))).toEqual([[], [], [], []]);
  });
});
