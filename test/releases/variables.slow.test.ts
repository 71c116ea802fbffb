// A released variable must still be read: it has its effect, or at least a bad value is refused by its name.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { eventually } from '../product.ts';
import { freePort } from '../redis.ts';
import { startProxy } from '../stand-ins/proxy.ts';
import { RELEASES } from './releases.ts';
import { openSite } from './site.ts';

let site;
let bot;
let env;
let metrics;
let quizReply;

beforeAll(async () => {
  site = await openSite();
  const port = await freePort();
  env = {
    DISCORD_SHARD_COUNT: '3',
    DISCORD_SHARDS: '2',
    TELEGRAM_WEBHOOK_URL: `http://127.0.0.1:${port}/own/path`,
    TELEGRAM_WEBHOOK_SECRET: 'own-secret',
    HTTP_PORT: String(port),
    HTTP_HOST: 'localhost',
    OVERPASS_DAILY_REQUESTS: '77',
    OVERPASS_DAILY_MB: '55',
    CONTACT: 'operator@example.org',
    REGIONS: 'LU',
    ROUND_SECONDS: '123',
    // The tests reach it at 127.0.0.1.
    NODE_OPTIONS: `${site.product.env.NODE_OPTIONS} --dns-result-order=ipv4first`,
  };
  bot = await site.product.serve(env);
  metrics = await (await bot.get('/metrics')).text();
  quizReply = await site.idleChat.command('Ann', 'quiz');
  await site.idleChat.next(/Round 1/);
});
afterAll(() => site.close());

const isRefused = (name, value) => async () => {
  const { status, stderr } = await site.product.run(['backup', 'unused'], { env: { [name]: value } });
  expect([status, stderr]).toEqual([1, expect.stringContaining(`${name} `)]);
};
const identifies = async () => {
  await eventually(() => site.discord.gateway.identifies.length > 0);
  return site.discord.gateway.identifies;
};
const card = async (file, ownEnv) => {
  const args = ['count', '--type', 'bench', '--at=48.1,11.5', '--radius', '2km', '--png', file];
  await site.run(args, { env: ownEnv });
  return readFileSync(join(site.product.folder, file));
};

/** Whether a map's tiles go through the proxy that the variable names. */
async function proxiesTiles(variable, scheme, exempt = []) {
  const port = Number(new URL(site.tiles.origin).port);
  const proxy = await startProxy('http', [port]);
  await card('proxied.png', {
    [variable]: proxy.url,
    NO_PROXY: ['overpass.localhost', ...exempt].join(),
    // A new address, so that no tile is cached.
    TILE_URL: `${site.tiles.url.replace('http', scheme)}?for=${variable}${exempt.length}`,
  }).finally(proxy.close);
  return proxy.sentTo(port) !== '';
}

const CHECKS = {
  CONTACT: () => expect(site.overpass.requests[0].userAgent).toContain(env.CONTACT),
  DISCORD_API_URL: () => expect(site.discord.requests).not.toEqual([]),
  DISCORD_SHARD_COUNT: async () => expect((await identifies())[0].shard[1]).toBe(3),
  DISCORD_SHARDS: async () => expect((await identifies()).map(({ shard }) => shard[0])).toEqual([2]),
  DISCORD_TOKEN: async () => expect((await identifies())[0].token).toBe(site.discord.token),
  EXTRACTS_URL: isRefused('EXTRACTS_URL', 'nowhere'),
  HTTP_HOST: async () => expect((await bot.logged(/Listening for HTTP/)).host).toBe('localhost'),
  HTTP_PORT: async () => expect((await fetch(`http://127.0.0.1:${env.HTTP_PORT}/healthz`)).status).toBe(200),
  HTTP_PROXY: async () => expect(await proxiesTiles('HTTP_PROXY', 'http')).toBe(true),
  HTTPS_PROXY: async () => expect(await proxiesTiles('HTTPS_PROXY', 'https')).toBe(true),
  LOG_LEVEL: isRefused('LOG_LEVEL', 'loud'),
  NO_PROXY: async () => expect(await proxiesTiles('HTTP_PROXY', 'http', ['127.0.0.1'])).toBe(false),
  OVERPASS_CHAT_SHARE: isRefused('OVERPASS_CHAT_SHARE', 'most'),
  OVERPASS_CONCURRENCY: isRefused('OVERPASS_CONCURRENCY', 'many'),
  OVERPASS_DAILY_MB: () => expect(metrics).toMatch(/unit="bytes"} 55000000$/m),
  OVERPASS_DAILY_REQUESTS: () => expect(metrics).toMatch(/unit="requests"} 77$/m),
  OVERPASS_URL: () => expect(site.overpass.requests).not.toEqual([]),
  async PACKS() {
    const { stderr } = await site.product.run(['play', '--region', 'gone'], { env: { PACKS: 'gone.pack' } });
    expect(stderr).toContain('gone.pack');
  },
  PAUSE_SECONDS: isRefused('PAUSE_SECONDS', 'long'),
  REDIS_URL: isRefused('REDIS_URL', 'nowhere'),
  REGIONS: async () => expect(await site.idleChat.command('Ann', 'settings')).toContain('Luxembourg'),
  ROUND_SECONDS: () => expect(quizReply).toContain('123'),
  STATE_DIR: () => expect(existsSync(join(site.product.env.STATE_DIR, 'state.sqlite'))).toBe(true),
  TELEGRAM_API_URL: () => expect(site.telegram.calls).not.toEqual([]),
  TELEGRAM_TOKEN: () => expect(site.telegram.callsOf('getMe')[0].status).toBe(200),
  TELEGRAM_WEBHOOK_SECRET: () => expect(site.telegram.updates.webhook.secret_token).toBe('own-secret'),
  // The commands above have come by this route.
  TELEGRAM_WEBHOOK_URL: () => expect(site.telegram.updates.webhook.url).toBe(env.TELEGRAM_WEBHOOK_URL),
  async TILE_ATTRIBUTION() {
    const plain = await card('plain.png', {});
    expect(plain.equals(await card('credited.png', { TILE_ATTRIBUTION: '© Someone else' }))).toBe(false);
  },
  TILE_CACHE_MB: isRefused('TILE_CACHE_MB', 'plenty'),
  TILE_URL: () => expect(site.tiles.requests).not.toEqual([]),
};

describe('a released variable is still read', () => {
  test.each([...new Set(RELEASES.flatMap(({ json }) => json('variables.json')))])('%s', async (name) => {
    expect(CHECKS, 'a check for it in this file').toHaveProperty(name);
    await CHECKS[name]();
  });
});
