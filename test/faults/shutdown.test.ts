import { expect, it } from 'vitest';
import { eventually } from '../product.ts';
import { each, onEachBackend, siteFor } from './site.ts';
import { ANSWER } from './tables.ts';

async function expectCleanExit(running) {
  expect([await running.kill('SIGTERM'), running.stderr]).toEqual([0, '']);
}

onEachBackend('on SIGTERM', (backend) => {
  it('serve exits in mid-round, and the match goes on after a restart', async (context) => {
    const site = await siteFor(context, backend);
    const bot = await site.product.serve();
    const tables = await site.tables({ timer: 10 });
    await each(tables, (table) => table.open(2));
    await expectCleanExit(bot);
    const played = each(tables, async (table) => {
      await table.playSecondAndStop();
      await table.expectScored(2);
    });
    await Promise.all([site.product.serve(), played]);
  });

  it('serve exits while Overpass, the tile server and the platforms hang, and loses nothing', async (context) => {
    const site = await siteFor(context, backend);
    const { overpass, tiles, telegram } = site;
    const bot = await site.product.serve();
    const [posting, [drawing, counting]] = await Promise.all([
      site.tables({ timer: 300 }),
      site.tables({ timer: 300 }),
    ]);
    await each(posting, (table) => table.open(1));
    tiles.fault = 'hang';
    await drawing.start(1, { region: 'Germany' });
    await eventually(() => tiles.requests.length > 0);
    overpass.fault = 'hang';
    await counting.start(1, { region: 'France' });
    await eventually(() => !overpass.requests.at(-1).status);
    const holds = posting.map((table) => table.hold());
    await each(posting, (table) => table.command('Mod', 'stop'));
    await each(holds, (held) => held.reached());
    const endSilence = telegram.fail('', 'silence', { times: Infinity });

    await expectCleanExit(bot);
    overpass.fault = tiles.fault = undefined;
    endSilence();
    for (const held of holds) held.end();
    await Promise.all([site.product.serve(), drawing.play(), counting.play()]);
    await each([drawing, counting], (table) => table.command('Mod', 'stop'));
    await each([...posting, drawing, counting], (table) => table.expectScored(1));
    expect(posting.map((table) => table.posts(ANSWER).length)).toEqual([1, 1]);
  });

  if (backend === 'redis') {
    it('serve and worker exit while Redis is away, and lose nothing', async (context) => {
      const site = await siteFor(context, backend);
      const processes = await Promise.all([site.product.serve(), site.product.worker()]);
      const tables = await site.tables({ timer: 10 });
      const [, question] = await each(tables, (table) => table.open(1));
      await site.redis.pause();
      await each(processes, (running) => running.logged(/is away/));
      tables[1].reply('Cyra', question);
      await each(processes, expectCleanExit);
      await site.redis.resume();
      await site.product.serve();
      await each(tables, (table) => table.expectScored(1));
      await tables[1].expectScored(1, 'Cyra');
    });
  }
});
