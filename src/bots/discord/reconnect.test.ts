import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { setUpListener } from '../../../test/discord-listener.ts';
import { until } from '../../../test/stand-ins/discord/index.ts';

// These fail if an upgrade changes the private parts of discord.js or @discordjs/ws that reconnect.ts uses.
describe.concurrent('the connection', () => {
  it('catches up on guesses that were sent while the network was down', async (test) => {
    const { discord, ann, ask, calls, listener, logged } = await setUpListener(test);
    const question = await ask();
    discord.gateway.down();
    ann.reply(question, '12');
    await until(() => logged.join().includes('cannot be reached'));
    expect(listener.isReady()).toBe(false);
    await discord.gateway.up();
    await until(() => listener.isReady() && calls.guess.length > 0);
    expect([calls.guess.length, discord.gateway.identifies.length]).toEqual([1, 1]);
  });

  it('closes a socket that is still connecting when the bot stops', async (test) => {
    const { discord, listener } = await setUpListener(test, { starts: false });
    const handshake = new Promise((resolve) => (discord.gateway.onHandshake = resolve));
    const started = listener.start();
    const socket = (await handshake).resume();
    test.onTestFinished(() => void socket.destroy());
    await listener.stop();
    await started;
    await expect.poll(() => socket.readable, { timeout: 5000 }).toBe(false);
  });

  it('is not made again once the bot has stopped', async (test) => {
    const { discord, listener } = await setUpListener(test);
    discord.gateway.drop();
    await until(() => !listener.isReady());
    await listener.stop();
    // discord.js reconnects after 500 ms.
    await sleep(1000);
    expect(discord.gateway.attempts).toHaveLength(1);
  });
});
