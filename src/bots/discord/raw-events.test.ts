import { Client, Events, GatewayDispatchEvents, GatewayIntentBits } from 'discord.js';
import { expect, it } from 'vitest';
import { startDiscord, until } from '../../../test/stand-ins/discord/index.ts';
import { takeOverEvent } from './raw-events.ts';

it('keeps discord.js from building an object for an event that is taken over', async ({ onTestFinished }) => {
  const discord = await startDiscord();
  const guild = discord.addGuild();
  const intents = [GatewayIntentBits.Guilds, GatewayIntentBits.GuildMessages];
  const client = new Client({ intents, rest: { api: discord.config.apiUrl } });
  onTestFinished(() => client.destroy().then(() => discord.close()));
  const [built, taken] = [[], []];
  client.on(Events.MessageCreate, ({ id }) => built.push(id));
  await client.login(discord.config.token);
  await until(() => client.isReady());
  const ann = guild.addMember('Ann');

  ann.say(guild.general, 'before');
  await until(() => built.length === 1);
  takeOverEvent(client, GatewayDispatchEvents.MessageCreate, ({ id }) => taken.push(id));
  ann.say(guild.general, 'after');
  await until(() => taken.length === 1);
  expect(built).toHaveLength(1);
});
