import { join } from 'node:path';
import { expect, it } from 'vitest';
import { update } from '../../src/backend/store.ts';
import { addDays, DAY_MS, localTime } from '../../src/game/calendar.ts';
import { keys } from '../../src/host/keys.ts';
import { eventually } from '../product.ts';
import { each, onEachBackend, siteFor, withRedis } from './site.ts';

const DAILY = /The daily question\n/;
const DELAYED = 'roundabout:jobs:daily:delayed';

/** Half a day from now, so that its time does not come by itself. */
async function schedule(table) {
  const { time } = localTime(Date.now() + DAY_MS / 2, 'UTC');
  expect(await table.command('Mod', 'daily', { time })).toContain(time);
}

/** As if the last daily question had been posted three days ago. */
async function backdate(table) {
  await update(await table.site.store(), keys.daily(table.chat), (daily) => ({
    ...daily,
    since: daily.since - 9 * DAY_MS,
    lastDay: addDays(localTime(Date.now(), 'UTC').day, -3),
  }));
}

/** Makes tomorrow's runs due now. */
async function hurrySchedulers({ client }, count) {
  await eventually(async () => (await client.zcard(DELAYED)) === count, 'a run for each schedule');
  for (const id of await client.zrange(DELAYED, 0, -1)) await client.zadd(DELAYED, 'XX', 1, id);
}

/** A whole match gives a second daily question time to show. */
async function expectOneDaily(table) {
  await table.next(DAILY);
  const dailies = async () =>
    (await table.site.matches()).filter(({ channel }) => channel.chatId === table.chat.chatId);
  await table.start(1);
  await table.next(/Nobody guessed/);
  await eventually(async () => (await dailies()).every(({ day }) => day));
  expect([table.posts(DAILY).length, (await dailies()).length]).toEqual([1, 1]);
}

onEachBackend('after days of downtime', (backend) => {
  it('the daily question is posted once, however many processes start', async (context) => {
    const site = await siteFor(context, backend);
    const bot = await site.product.serve();
    const tables = await site.tables();
    await each(tables, schedule);
    await bot.kill();
    await each(tables, backdate);
    const workers = backend === 'redis' ? [site.product.worker(), site.product.worker()] : [];
    await Promise.all([site.product.serve(), ...workers]);
    await each(tables, expectOneDaily);
  });
});

withRedis('the daily question', () => {
  it('is posted once by several workers when its time comes, and scheduled again', async (context) => {
    const site = await siteFor(context, 'redis');
    await Promise.all([site.product.serve(), site.product.worker(), site.product.worker()]);
    const tables = await site.tables();
    await each(tables, schedule);
    await each(tables, backdate);
    await hurrySchedulers(site, 2);
    await each(tables, expectOneDaily);
    await hurrySchedulers(site, 2);
    await eventually(
      async () => (await site.client.zcount(DELAYED, 2, '+inf')) === 2,
      'the runs after these',
    );
    expect(tables.map((table) => table.posts(DAILY).length)).toEqual([1, 1]);
  });

  it('moves from SQLite to Redis with a backup, as do the scores and a running match', async (context) => {
    const site = await siteFor(context, 'redis');
    const { product } = site;
    const onSqlite = { REDIS_URL: '' };
    await site.lookAt(onSqlite);
    const bot = await product.serve(onSqlite);
    const tables = await site.tables({ timer: 10 });
    await each(tables, schedule);
    await each(tables, async (table) => {
      await table.open(1);
      await table.command('Mod', 'stop');
      await table.expectScored(1);
    });
    await each(tables, (table) => table.open(2));
    expect(await bot.kill('SIGTERM')).toBe(0);

    const file = join(product.folder, 'backup');
    expect(await product.run(['backup', file], { env: onSqlite })).toMatchObject({ status: 0, stderr: '' });
    expect(await product.run(['restore', file])).toMatchObject({ status: 0, stderr: '' });
    await site.lookAt(product.env);
    await Promise.all([product.serve(), each(tables, (table) => table.playSecondAndStop())]);
    await each(tables, (table) => table.expectScored(3));
    await each(tables, backdate);
    await hurrySchedulers(site, 2);
    await each(tables, (table) => table.next(DAILY));
  });
});
