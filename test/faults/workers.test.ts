import { expect, it } from 'vitest';
import { eventually } from '../product.ts';
import { each, siteFor, withRedis } from './site.ts';
import { ANSWER, STANDINGS } from './tables.ts';

const shardOf = ({ chat }) => Number((BigInt(chat.chatId) >> 22n) % 2n);

async function withAnswersHeld(context) {
  const site = await siteFor(context, 'redis');
  const bot = await site.product.serve();
  const tables = await site.tables({ timer: 300 });
  await each(tables, (table) => table.open(2));
  const holds = tables.map((table) => table.hold());
  await each(tables, (table) => table.command('Mod', 'stop'));
  await each(holds, (held) => held.reached());
  return { site, bot, tables, holds };
}

withRedis('with several processes on one Redis', () => {
  it('two bots and two workers play on when one of each is killed', async (context) => {
    const site = await siteFor(context, 'redis', { shards: 2, env: { DISCORD_SHARD_COUNT: '2' } });
    const { product, discord, telegram } = site;
    // The first bot is the one that polls Telegram.
    const doomedBot = await product.serve({ DISCORD_SHARDS: '1' });
    await telegram.until(() => telegram.callsOf('getUpdates').length > 0);
    const [doomedWorker] = await Promise.all([
      product.worker(),
      product.worker(),
      product.serve({ DISCORD_SHARDS: '0' }),
    ]);
    await discord.connected();
    const tables = await each(['discord', 'discord', 'telegram'], (platform) =>
      site.table(platform, { timer: 10 }),
    );
    const [kept, orphaned] = tables.slice(0, 2).sort((a, b) => shardOf(a) - shardOf(b));
    expect([kept, orphaned].map(shardOf)).toEqual([0, 1]);
    await each(tables, (table) => table.open(table === orphaned ? 1 : 2));

    await Promise.all([doomedBot.kill(), doomedWorker.kill()]);
    await each([kept, tables[2]], async (table) => {
      await table.playSecondAndStop();
      await table.expectScored(2);
    });
    await orphaned.next(ANSWER);
    expect(discord.gateway.identifies.map(({ shard }) => shard[0])).toEqual([1, 0]);
    expect(discord.gateway.attempts).toHaveLength(2);
    expect(telegram.calls.filter(({ status }) => status === 409)).toEqual([]);
    await product.serve({ DISCORD_SHARDS: '1' });
    await orphaned.expectScored(1);
  });

  it('a worker that dies in mid-post is relieved by another', async (context) => {
    const { site, bot, tables, holds } = await withAnswersHeld(context);
    await bot.kill();

    for (const held of holds) held.end();
    const workersHolds = tables.map((table) => table.hold());
    const doomed = await site.product.worker();
    await each(workersHolds, (held) => held.reached());
    await site.product.worker();
    await doomed.kill();
    for (const held of workersHolds) held.end();
    await each(tables, (table) => table.next(STANDINGS));

    await site.product.serve();
    await each(tables, (table) => table.expectScored(1));
    expect(tables.map((table) => table.posts(ANSWER).length)).toEqual([1, 1]);
  });

  it('a process that freezes in mid-post, and wakes when another has finished, repeats nothing', async (context) => {
    const { site, bot, tables, holds } = await withAnswersHeld(context);
    bot.child.kill('SIGSTOP');
    for (const held of holds) held.end();
    await site.product.worker();
    await each(tables, (table) => table.next(STANDINGS));

    bot.child.kill('SIGCONT');
    await bot.logged(/A post did not go out/);
    await each(tables, (table) => table.expectScored(1));
    expect(tables.map((table) => [ANSWER, STANDINGS].map((kind) => table.posts(kind).length))).toEqual([
      [1, 1],
      [1, 1],
    ]);
  });

  it('the sweep frees a chat whose job is deleted, and /stop works meanwhile', async (context) => {
    const site = await siteFor(context, 'redis');
    const { client } = site;
    await site.product.serve();
    const [swept, stopped] = await Promise.all([site.tables({ timer: 10 }), site.tables({ timer: 300 })]);
    await each(stopped, (table) => table.open(1));
    await each(swept, (table) => table.open(1));
    const delayed = 'roundabout:jobs:play:delayed';
    await eventually(async () => (await client.zcard(delayed)) === 4, 'a reveal job for each match');
    const ids = await client.zrange(delayed, 0, -1);
    await client.del(delayed, ...ids.map((id) => `roundabout:jobs:play:${id}`));

    await each(stopped, (table) => table.command('Mod', 'stop'));
    await each([...swept, ...stopped], (table) => table.expectScored(1));
    for (const table of swept) expect(await table.command('Dee', 'quiz')).toMatch(/Here we go/);
  });
});
