import { afterAll, beforeAll, expect, it } from 'vitest';
import { startDiscord } from '../../../test/stand-ins/discord/index.ts';
import { isFileHost, toAttachment } from './attachment.ts';

let discord;
let other;
beforeAll(async () => {
  [discord, other] = await Promise.all([startDiscord(), startDiscord()]);
});
afterAll(() => Promise.all([discord.close(), other.close()]));

const download = (file) =>
  toAttachment(discord.upload({ name: 'a.csv', ...file }), discord.config.apiUrl).download(10);

it('downloads a file of up to the limit', async () => {
  expect(String(await download({ bytes: '0123456789' }))).toBe('0123456789');
});

it.each([{ size: 11 }, { size: 1, serve: (response) => response.write('x'.repeat(11)) }])(
  'refuses a larger one, whatever size it claims: %j',
  (file) => expect(download(file)).rejects.toMatchObject({ key: 'discord.file.tooLarge' }),
);

it('goes to no other server, by address or by redirect', async () => {
  const { url } = other.upload({ name: 'b.csv', bytes: 'x' });
  const redirect = (response) => response.writeHead(302, { location: url }).end();
  for (const file of [{ url }, { serve: redirect }, { serve: (response) => response.destroy() }]) {
    await expect(download(file)).rejects.toMatchObject({ key: 'discord.file.failed' });
  }
});

it.each([
  ['https://cdn.discordapp.com/attachments/1/2/a.csv?ex=1', true],
  ['https://media.discordapp.net/attachments/1/2/a.csv', true],
  ['http://cdn.discordapp.com/a.csv', false],
  ['https://cdn.discordapp.com.example/a.csv', false],
  ['https://cdn.discordapp.com@files.example/a.csv', false],
  ['https://discord.com/api/v10/users/@me', false],
  ['a.csv', false],
])("takes %s for Discord's file host: %s", (url, verdict) => {
  expect(isFileHost(url, 'https://discord.com/api')).toBe(verdict);
});
