import {
  type APIMessage,
  type Client,
  type GatewayMessageCreateDispatchData,
  MessageReferenceType,
  MessageType,
} from 'discord.js';
import { LRUCache } from 'lru-cache';
import type { Log } from '../../log.ts';
import { language } from '../../text/language.ts';
import type { Ticket } from '../messages.ts';
import type { Desk, GuessAnswer, GuessCall } from '../platform.ts';
import type { DiscordOutlet } from './outlet.ts';
import { readGuessId } from './payload.ts';
import { toVisit } from './visit.ts';

const APOLOGY_PAUSE_MS = 60_000;

/** Guesses that are typed as messages: replies to the bot, mentions of it, and direct messages. */
export class Replies {
  readonly #desk: Desk;
  readonly #outlet: DiscordOutlet;
  readonly #log: Log;
  readonly #apologisedIn = new LRUCache<string, true>({ max: 10_000, ttl: APOLOGY_PAUSE_MS });

  constructor(desk: Desk, outlet: DiscordOutlet, log: Log) {
    this.#desk = desk;
    this.#outlet = outlet;
    this.#log = log;
  }

  async handle(message: GatewayMessageCreateDispatchData, client: Client): Promise<void> {
    const known = client.channels.cache.get(message.channel_id);
    const guild = known && 'guild' in known ? known.guild : undefined;
    const guildId = message.guild_id ?? guild?.id;
    const call = client.user && toGuess(message, client.user.id, !guildId);
    if (!call) return;
    const visit = toVisit({
      id: message.id,
      guildId,
      channelId: message.channel_id,
      parentChannelId: (known?.isThread() && known.parentId) || undefined,
      user: message.author,
      member: message.member,
    });
    const { accepted, reply } = await this.#desk.guess(visit, call).catch((err) => {
      this.#log.error({ err }, 'A guess from Discord could not be stored');
      return this.#apology(message.channel_id, guild?.preferredLocale);
    });
    if (accepted) this.#outlet.tick(visit.channel, message.id);
    if (reply) await this.#outlet.post(visit.channel, reply, message.id, message.id);
  }

  /** One for a channel, not one for each of its players. */
  #apology(channelId: string, locale: string | undefined): GuessAnswer {
    if (this.#apologisedIn.has(channelId)) return { accepted: false };
    this.#apologisedIn.set(channelId, true);
    return { accepted: false, reply: { text: language(locale).rich('discord.failed') } };
  }
}

function toGuess(message: APIMessage, botId: string, isPrivate: boolean): GuessCall | undefined {
  const { author, type = MessageType.Default, content = '' } = message;
  const { message_reference: reference, referenced_message: quoted } = message;
  if (author.bot || message.webhook_id || reference?.type === MessageReferenceType.Forward) return undefined;
  // Notices of pins and new threads refer to a message too.
  if (type !== MessageType.Default && type !== MessageType.Reply) return undefined;
  const withoutMention = content.replaceAll(`<@${botId}>`, ' ').replaceAll(`<@!${botId}>`, ' ');
  const text = withoutMention.trim();
  // Discord may leave out the quoted message, and a deleted one is null: the Desk knows its question's id.
  if (reference?.message_id && (!quoted || quoted.author.id === botId)) {
    return { via: 'reply', text, messageId: reference.message_id, ticket: ticketIn(quoted) };
  }
  return isPrivate || withoutMention !== content ? { via: 'message', text } : undefined;
}

function ticketIn(message: APIMessage | null | undefined): Ticket | undefined {
  return (message?.components ?? [])
    .flatMap((row) => ('components' in row ? (row.components as { custom_id?: string }[]) : []))
    .map((button) => readGuessId(button.custom_id ?? '')?.ticket)
    .find(Boolean);
}
