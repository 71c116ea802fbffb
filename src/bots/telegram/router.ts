import { setTimeout as sleep } from 'node:timers/promises';
import type { CallbackQuery, ChatMemberUpdated, Message, Update, User, UserFromGetMe } from 'grammy/types';
import { LRUCache } from 'lru-cache';
import type { Channel } from '../../game/channel.ts';
import { InputError, language } from '../../text/language.ts';
import { PLAY_AGAIN, type Reply } from '../messages.ts';
import type { Desk, Visit } from '../platform.ts';
import type { Detour, Task } from './inbox.ts';
import { isInChat, type Lookups } from './lookups.ts';
import { channelOf, type Intent, playerOf, readIntent } from './reading.ts';
import type { Replies } from './replies.ts';
import type { SecretGuesses } from './secret-guesses.ts';

/** An upgrade also shows as joining the new supergroup, and the news of the move may come second. */
const UPGRADE_NEWS_MS = 800;

interface Parts {
  me: UserFromGetMe;
  desk: Desk;
  replies: Replies;
  lookups: Lookups;
  secretGuesses: SecretGuesses;
}

/** Carries each update to the Desk, and the Desk's answer back. */
export class Router {
  readonly #parts: Parts;
  readonly #commands: string[];
  readonly #upgraded = new LRUCache<number, true>({ max: 1000, ttl: 60_000 });

  constructor(parts: Parts) {
    this.#parts = parts;
    this.#commands = parts.desk.commands.map((command) => command.name);
  }

  taskFor({ message, callback_query: press, my_chat_member: change }: Update): Task | undefined {
    if (press) {
      const chatId = press.message?.chat.id ?? press.from.id;
      return { chatId, isGuess: false, run: (detour) => this.#onPress(press, detour) };
    }
    if (change && change.chat.type !== 'channel') {
      return { chatId: change.chat.id, isGuess: false, run: (detour) => this.#onMembership(change, detour) };
    }
    const intent = message && readIntent(message, this.#parts.me, this.#commands);
    if (!intent) return undefined;
    if (intent.kind === 'moved') this.#upgraded.set(intent.to, true);
    return {
      chatId: message.chat.id,
      // A move comes after all that was said in the old chat, and before all that is said in the new one.
      ...(intent.kind === 'moved' && { chatId: intent.to, formerChatId: intent.from }),
      isGuess: intent.kind === 'guess' || intent.kind === 'ticket',
      run: (detour) => this.#onMessage(message, intent, detour),
    };
  }

  async #onMessage(message: Message, intent: Intent, detour: Detour): Promise<void> {
    const channel = channelOf(message.chat, message);
    const user = message.sender_chat ? undefined : message.from;
    const visit: Visit = {
      channel,
      player: user && playerOf(user),
      sentAt: message.date * 1000,
      sequence: message.message_id,
      // Only its admins can write as the group itself.
      isModerator: async () =>
        user ? this.#isModerator(channel, user, detour) : message.sender_chat?.id === message.chat.id,
    };
    const reply = await this.#explained(channel, this.#act(visit, intent, message.message_id, detour));
    if (reply) this.#parts.replies.say(channel, reply, message.message_id);
  }

  async #act(visit: Visit, intent: Intent, messageId: number, detour: Detour): Promise<Reply | undefined> {
    const { desk, replies, lookups, secretGuesses } = this.#parts;
    const { chatId, isPrivate } = visit.channel;
    switch (intent.kind) {
      case 'moved':
        await desk.moved({ platform: 'telegram', chatId: String(intent.from) }, String(intent.to));
        return undefined;
      case 'bare-file':
        throw new InputError('telegram.bareFile');
      case 'ticket':
        return secretGuesses.begin(visit, intent.ticket);
      case 'guess': {
        const secret =
          isPrivate && !intent.isForOwnMatch && (await secretGuesses.guess(visit, intent.call.text));
        if (secret) return secret.reply;
        const { accepted, reply } = await desk.guess(visit, intent.call);
        if (!accepted || isPrivate) return reply;
        replies.acknowledge(chatId, messageId);
        return undefined;
      }
      case 'command': {
        const { name, input, location, document } = intent;
        if (isPrivate && name === 'quiz') await secretGuesses.end(visit);
        const attachment = document && {
          name: document.file_name ?? '',
          size: document.file_size ?? 0,
          download: (maxBytes: number) => detour(lookups.download(document, maxBytes)),
        };
        return desk.command(visit, { name, input, location, attachment });
      }
    }
  }

  async #onPress({ id, from, message, data }: CallbackQuery, detour: Detour): Promise<void> {
    const { desk, replies } = this.#parts;
    const channel = channelOf(message?.chat ?? { ...from, type: 'private' }, message);
    const visit: Visit = {
      channel,
      player: playerOf(from),
      // A press carries no time of its own.
      sentAt: Date.now(),
      isModerator: () => this.#isModerator(channel, from, detour),
    };
    if (channel.isPrivate && data === PLAY_AGAIN) await this.#parts.secretGuesses.end(visit);
    const reply = message && data ? await this.#explained(channel, desk.press(visit, data)) : undefined;
    const hasCaption = Boolean(message?.photo ?? message?.document);
    replies.answerPress(channel, { queryId: id, messageId: message?.message_id ?? 0, hasCaption }, reply);
  }

  async #onMembership(change: ChatMemberUpdated, detour: Detour): Promise<void> {
    const { desk, replies, lookups } = this.#parts;
    const channel = channelOf(change.chat);
    const chat = { platform: channel.platform, chatId: channel.chatId };
    if (!isInChat(change.new_chat_member)) return desk.left(chat);
    if (change.chat.type === 'supergroup' && !isInChat(change.old_chat_member)) {
      await sleep(UPGRADE_NEWS_MS);
      if (this.#upgraded.has(change.chat.id)) return;
    }
    const lacks = channel.isPrivate ? [] : await detour(lookups.lacks(chat.chatId, change.new_chat_member));
    const greeting = await desk.joined(chat, lacks, change.from.language_code);
    if (greeting && !channel.isPrivate) replies.say(channel, greeting);
  }

  async #isModerator(channel: Channel, user: User, detour: Detour): Promise<boolean> {
    return channel.isPrivate || detour(this.#parts.lookups.isAdmin(channel.chatId, user.id));
  }

  async #explained(channel: Channel, answer: Promise<Reply | undefined>): Promise<Reply | undefined> {
    try {
      return await answer;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { text: error.in(language(await this.#parts.desk.languageOf(channel))) };
    }
  }
}
