import { expect, it } from 'vitest';
import { eventually } from '../product.ts';
import { onEachBackend, siteFor } from './site.ts';
import { ANSWER, QUESTION } from './tables.ts';

/** More than Telegram hands over at once. */
const CHATTER = 150;

async function playThroughOutage(site) {
  const bot = await site.product.serve();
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

  const restarted = await site.product.serve();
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

  if (backend === 'redis') {
    it('is awaited by a worker that stays up', async (context) => {
      const site = await siteFor(context, backend);
      await site.product.worker();
      await playThroughOutage(site);
    });
  }
});
