import { describe, expect, it } from 'vitest';
import { hasReference, needsReference } from '../../reference.ts';
import { startDiscord } from './index.ts';

const proper = {
  content: 'Hello',
  allowed_mentions: { parse: [] },
  flags: 4,
  nonce: 'n',
  enforce_nonce: true,
};

async function postAndClose(change) {
  const discord = await startDiscord();
  await fetch(`${discord.config.apiUrl}/v10/channels/${discord.addGuild().general.id}/messages`, {
    method: 'POST',
    headers: { authorization: `Bot ${discord.token}` },
    body: JSON.stringify({ ...proper, ...change }),
  });
  await discord.close();
}

it.each([
  [{ content: 'x'.repeat(2001) }, /2,000/],
  [{ allowed_mentions: undefined }, /mentions/],
  [{ enforce_nonce: false }, /nonce/],
])('the Discord stand-in fails a test whose bot breaks a rule (%#)', (change, problem) =>
  expect(postAndClose(change)).rejects.toThrow(problem),
);

describe.skipIf(!hasReference)(needsReference("Discord's OpenAPI description"), () => {
  it('is held against each request', () => expect(postAndClose({ tts: 'yes' })).rejects.toThrow(/tts/));
});
