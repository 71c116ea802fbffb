import { expect, it } from 'vitest';
import { update } from '../../src/backend/store.ts';
import { keys } from '../../src/host/keys.ts';
import { eventually } from '../product.ts';
import { freePort } from '../redis.ts';
import { onEachBackend, siteFor } from './site.ts';
import { ANSWER, QUESTION } from './tables.ts';

/** More than Telegram hands over at once. */
const CHATTER = 150;

async function webhookEnv() {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}/telegram`;
  return { HTTP_PORT: String(port), TELEGRAM_WEBHOOK_URL: url, TELEGRAM_WEBHOOK_SECRET: 'between-us' };
}

async function playThroughOutage(site, { env = {}, meanwhile = async (_table) => {} } = {}) {
  const bot = await site.product.serve(env);
  const table = await site.table('telegram', { timer: 10 });
  const question = await table.open(1);
  await table.reaches('open');
  await bot.kill();

  const { deadline } = (await table.match()).phase;
  for (let count = 0; count < CHATTER; count++) table.room.reply(table.people.Mod, question, 'hm');
  table.reply('Cyra', question, { date: Math.floor(deadline / 1000) });
  // By then a dead listener's word on what it has heard has run out.
  await eventually(() => Date.now() > deadline + 5000);
  table.reply('Dee', question, { date: Math.floor(deadline / 1000) + 1 });
  expect(table.posts(ANSWER)).toEqual([]);

  await meanwhile(table);

  const restarted = await site.product.serve(env);
  await table.expectScored(1, 'Bob');
  await table.expectScored(1, 'Cyra');
  expect(table.posts(/Dee/)).toEqual([]);
  return { table, restarted };
}

onEachBackend("Telegram's backlog", (backend) => {
  it('counts as far as it was sent in time, and changes nothing when it comes again', async (context) => {
    const site = await siteFor(context, backend);
    const { table, restarted } = await playThroughOutage(site);
    await site.telegram.confirmed();
    await restarted.kill();
    const posts = table.room.posts.length;
    site.telegram.updates.repeat();
    await site.product.serve();
    await table.command('Dee', 'help');
    expect(table.room.posts).toHaveLength(posts + 1);
    await table.expectScored(1, 'Cyra');
    expect(table.posts(QUESTION)).toHaveLength(1);
  });

  it('is awaited when it comes by webhook', async (context) => {
    await playThroughOutage(await siteFor(context, backend), { env: await webhookEnv() });
  });

  if (backend === 'sqlite') {
    it('is awaited after an hour of downtime, though the reveal was already waiting for it', async (context) => {
      const site = await siteFor(context, backend);
      const heldLongAgo = (match) => ({
        ...match,
        phase: { ...match.phase, heldSince: Date.now() - 3_600_000 },
      });
      await playThroughOutage(site, {
        meanwhile: async (table) =>
          update(await site.store(), keys.match((await table.match()).id), heldLongAgo),
      });
    });
  }

  if (backend === 'redis') {
    it('is awaited by a worker that stays up', async (context) => {
      const site = await siteFor(context, backend);
      await site.product.worker();
      await playThroughOutage(site);
    });
  }
});
