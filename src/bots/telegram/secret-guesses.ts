import type { Store } from '../../backend/store.ts';
import type { Channel } from '../../game/channel.ts';
import { InputError, language } from '../../text/language.ts';
import type { Message, Ticket } from '../messages.ts';
import type { Desk, Visit } from '../platform.ts';
import type { Lookups } from './lookups.ts';

/** Longer than a daily question stays open. */
const TICKET_LIFE_MS = 48 * 3_600_000;

interface Held {
  ticket: Ticket;
  channel: Channel;
}

/** Takes guesses for a group's round in the bot's private chat. Every `visit` here is one to that chat. */
export class SecretGuesses {
  readonly #desk: Desk;
  readonly #store: Store;
  readonly #lookups: Lookups;

  constructor(desk: Desk, store: Store, lookups: Lookups) {
    this.#desk = desk;
    this.#store = store;
    this.#lookups = lookups;
  }

  /** The player has come by a Guess button. */
  async begin(visit: Visit, ticket: Ticket): Promise<Message> {
    const round = /^\w{1,24}$/.test(ticket) ? await this.#desk.openRound(ticket) : undefined;
    // Whatever comes of it, their next number is not meant for an earlier round.
    await this.end(visit);
    if (round?.channel.platform !== 'telegram') throw new InputError('telegram.roundClosed');
    const refusal = await this.#refusal(visit, round.channel);
    if (refusal) return refusal;
    const held: Held = { ticket, channel: round.channel };
    await this.#store.commit([{ put: keyOf(visit), value: held, ttlMs: TICKET_LIFE_MS }]);
    return { text: round.prompt };
  }

  /** Returns nothing if the player holds no ticket, so that the text is not meant for a group. */
  async guess(visit: Visit, text: string): Promise<{ reply?: Message } | undefined> {
    const held = (await this.#store.get<Held>(keyOf(visit)))?.value;
    if (!held) return undefined;
    const round = await this.#desk.openRound(held.ticket);
    const channel = round?.channel ?? held.channel;
    const refusal = await this.#refusal(visit, channel);
    // Even if the time is up, the guess may have been sent before it was.
    const answer = refusal
      ? { accepted: false, reply: refusal }
      : await this.#desk.guess({ ...visit, channel }, { via: 'button', ticket: held.ticket, text });
    if (round || answer.accepted) return answer;
    await this.end(visit);
    return { reply: await this.#inGroupLanguage(channel, new InputError('telegram.roundClosed')) };
  }

  async end(visit: Visit): Promise<void> {
    await this.#store.commit([{ delete: keyOf(visit) }]);
  }

  async #refusal(visit: Visit, group: Channel): Promise<Message | undefined> {
    const problem = await this.#lookups.isMember(group.chatId, Number(visit.channel.chatId)).then(
      (isMember) => (isMember ? undefined : new InputError('telegram.notMember')),
      (unknown: InputError) => unknown,
    );
    return problem && this.#inGroupLanguage(group, problem);
  }

  async #inGroupLanguage(group: Channel, problem: InputError): Promise<Message> {
    return { text: problem.in(language(await this.#desk.languageOf(group))) };
  }
}

function keyOf(visit: Visit): string {
  return `user/telegram:${visit.channel.chatId}/ticket`;
}
