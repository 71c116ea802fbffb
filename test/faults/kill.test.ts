// One process serves a chat for each step of a round on each platform. It is killed once, with all of them in place.
import { afterAll, beforeAll, expect, it } from 'vitest';
import { eventually } from '../product.ts';
import { each, onEachBackend, openSite } from './site.ts';
import { ANSWER, PLATFORMS, QUESTION, STANDINGS } from './tables.ts';

const LONG = { timer: 300 };
const isOnDiscord = (table) => table.chat.platform === 'discord';

async function holdQuestion(table, how) {
  const held = table.hold(how);
  await table.start(1);
  await held.reached();
  return held;
}

async function holdAnswer(table, how) {
  await table.open(1);
  const held = table.hold(how);
  await table.command('Mod', 'stop');
  await held.reached();
  return held;
}

/**
 * `reach` brings a chat to the step and may return a hold, which ends after the kill. `meanwhile` runs while no bot
 * does, and `goOn` after the restart. The clock ends the steps that are `isBrief`, so they are reached last.
 */
const STEPS = [
  {
    step: 'a question is prepared',
    phase: 'waiting',
    async reach(table) {
      const { overpass } = table.site;
      overpass.fault = 'hang';
      await table.start(1, { region: 'Germany' });
      await eventually(() => overpass.requests.length > 0);
      return { end: () => Object.assign(overpass, { fault: undefined }) };
    },
    goOn: (table) => table.play(),
  },
  {
    step: 'the question is on its way',
    phase: 'asking',
    reach: holdQuestion,
    goOn: (table) => table.play(),
  },
  {
    step: 'the question is in the chat, but not recorded',
    phase: 'asking',
    doubles: QUESTION,
    async reach(table) {
      const held = await holdQuestion(table, { isTaken: true });
      if (isOnDiscord(table))
        expect(await table.guessSecretly('Bob', await table.question())).toMatch(/Your guess/);
      return held;
    },
    meanwhile: async (table) => isOnDiscord(table) || table.reply('Bob', await table.question()),
  },
  {
    step: 'the round is open',
    phase: 'open',
    settings: LONG,
    reach: (table) => table.open(1),
    async goOn(table) {
      await table.guess('Cyra', table.posts(QUESTION)[0]);
      expect(await table.command('Dee', 'quiz')).toMatch(/already running/);
      await table.command('Mod', 'stop');
      await table.expectScored(1, 'Cyra');
    },
  },
  {
    step: 'the round is open, and its deadline passes',
    phase: 'open',
    settings: { timer: 15 },
    isBrief: true,
    reach: (table) => table.open(1),
    async meanwhile(table) {
      const { deadline } = (await table.match()).phase;
      await eventually(() => Date.now() > deadline + 1000);
    },
  },
  {
    step: 'the answer is on its way',
    phase: 'revealing',
    settings: LONG,
    reach: holdAnswer,
  },
  {
    step: 'the answer is in the chat, but not recorded',
    phase: 'revealing',
    settings: LONG,
    doubles: ANSWER,
    reach: (table) => holdAnswer(table, { isTaken: true }),
  },
  {
    step: 'the match pauses',
    phase: 'waiting',
    isBrief: true,
    rounds: 2,
    async reach(table) {
      await table.open(2);
      await table.next(ANSWER);
      await table.reaches('waiting');
    },
    goOn: (table) => table.play(/Round 2/),
  },
  {
    step: 'the standings are on their way',
    phase: 'ending',
    rounds: 2,
    async reach(table) {
      await table.open(2);
      const held = table.next(ANSWER).then(() => table.next(ANSWER).then(() => table.hold()));
      await table.play(/Round 2/);
      await (await held).reached();
      return held;
    },
    goOn: (table) => table.next(STANDINGS),
  },
];

onEachBackend('after kill -9', (backend) => {
  const cases = STEPS.flatMap((step) => PLATFORMS.map((platform) => ({ ...step, platform })));
  let site;

  beforeAll(async () => {
    site = await openSite(backend, { env: { PAUSE_SECONDS: '8' } });
    const bot = await site.product.serve();
    await each(cases, async (one) => {
      one.table = await site.table(one.platform, one.settings);
    });
    for (const isBrief of [undefined, true]) {
      const due = cases.filter((one) => one.isBrief === isBrief);
      await each(due, async (one) => {
        one.held = await one.reach(one.table);
      });
    }
    await bot.kill();
    await each(cases, async (one) => {
      one.killedIn = (await one.table.match())?.phase.name;
    });
    for (const { held } of cases) held?.end?.();
    await each(cases, ({ meanwhile, table }) => meanwhile?.(table));
    await site.product.serve();
    // Questions come when they will, whichever test has its turn.
    for (const one of cases) one.wentOn = Promise.resolve(one.goOn?.(one.table)).catch((error) => error);
  });
  afterAll(() => site.close());

  for (const one of cases) {
    it(`while ${one.step}, the match on ${one.platform} goes on and is scored once`, async () => {
      const { table, rounds = 1, doubles, phase, killedIn, wentOn } = one;
      expect(killedIn).toBe(phase);
      expect(await wentOn).not.toBeInstanceOf(Error);
      await table.expectScored(rounds);
      // Telegram has no nonce, so a post whose answer was lost comes twice.
      const copies = (kind) => (kind === doubles && !isOnDiscord(table) ? 2 : 1);
      const asked = table.posts(QUESTION).filter(({ api }) => !api?.reply_to_message);
      expect(asked).toHaveLength(rounds * copies(QUESTION));
      expect(table.posts(ANSWER)).toHaveLength(rounds * copies(ANSWER));
    });
  }
});
