import { homedir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseConfig, readDotEnv } from './config.ts';
import { createLog } from './log.ts';

test('the public Overpass server has a budget, and an own one has none', () => {
  expect(parseConfig({}).overpass).toMatchObject({
    dailyRequests: 100,
    dailyBytes: 10_000_000,
    concurrency: 1,
  });
  expect(parseConfig({ OVERPASS_URL: 'http://127.0.0.1:1/a, http://127.0.0.1:2/b' }).overpass).toMatchObject({
    urls: ['http://127.0.0.1:1/a', 'http://127.0.0.1:2/b'],
    dailyRequests: Infinity,
    dailyBytes: Infinity,
  });
});

test('an empty variable is an unset one', () => {
  expect(parseConfig({ DISCORD_TOKEN: '', REDIS_URL: ' ', ROUND_SECONDS: '' })).toEqual(parseConfig({}));
});

test.each([
  [{ ROUND_SECONDS: '0' }, 'ROUND_SECONDS must be more than 0'],
  [{ REDIS_URL: 'hunter2@localhost' }, 'REDIS_URL must look like'],
  [{ TILE_URL: 'http://127.0.0.1/tiles' }, '{z}, {x} and {y}'],
  [{ CONTACT: 'a\r\nCookie: b' }, 'CONTACT must be'],
  [{ HTTP_PORT: '70000' }, 'from 0 to 65535'],
  [{ DISCORD_TOKEN: 'hunter2', DISCORD_SHARDS: '0,2', DISCORD_SHARD_COUNT: '2' }, 'DISCORD_SHARD_COUNT'],
  [{ TELEGRAM_TOKEN: 'hunter2', TELEGRAM_WEBHOOK_URL: 'http://127.0.0.1/hook' }, 'TELEGRAM_WEBHOOK_SECRET'],
])('%j is refused by name, without its value', (environment, cause) => {
  expect(() => parseConfig(environment)).toThrow(cause);
  expect(() => parseConfig(environment)).not.toThrow('hunter2');
});

test('no token or password reaches a log, whichever field or spelling it is in', () => {
  const { secrets } = parseConfig({
    DISCORD_TOKEN: 'dis.cord',
    TELEGRAM_TOKEN: '12:tele',
    REDIS_URL: 'redis://:p%40ss%22word@127.0.0.1',
  });
  const lines = [];
  const err = Object.assign(new Error('GET /bot12%3Atele'), { requestBody: 'Zelda' });
  createLog('info', secrets, { write: (line) => lines.push(line) }).error(
    { err, deep: { a: 'p@ss"word p%40ss%22word' } },
    'dis.cord 12:tele',
  );
  expect(lines.join()).not.toMatch(/tele|dis\.cord|word|Zelda/);
  expect(JSON.parse(lines[0])).toMatchObject({
    level: 'error',
    msg: '[secret] [secret]',
    err: { message: 'GET /bot[secret]' },
  });
});

test('a short password leaves the log valid JSON with its own keys', () => {
  const lines = [];
  createLog('info', ['level', '1'], { write: (line) => lines.push(line) }).info({ round: 11 }, 'a level');
  expect(JSON.parse(lines[0])).toMatchObject({ level: 'info', round: 11, msg: 'a [secret]' });
});

test('a .env file loses no variable to blank lines, indents or old line ends', () => {
  const text = 'A=1\n   \nB = "two # words"\r  # note\r\nexport C=3 # three\nD=\n\tE=~/x';
  expect(readDotEnv(text)).toEqual({ A: '1', B: 'two # words', C: '3', D: '', E: '~/x' });
  expect(() => readDotEnv('\nDISCORD_TOKEN: abc')).toThrow('Line 2 of .env');
  expect(parseConfig({ STATE_DIR: '~/x' }).stateDir).toBe(join(homedir(), 'x'));
});
