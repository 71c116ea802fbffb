import { type Channel, type Chat, chatKey } from '../game/channel.ts';
import { readGuess } from '../game/guess.ts';
import { InputError, language } from '../text/language.ts';
import { lines, type Rich } from '../text/rich.ts';
import { lackingNote } from './commands/channel.ts';
import {
  type Command,
  type Context,
  requireModerator,
  type Services,
  type Suggestion,
  say,
} from './commands/command.ts';
import { dailyCommand } from './commands/daily.ts';
import { forgetCommand } from './commands/forget.ts';
import { guessCommand } from './commands/guess.ts';
import { helpCommand } from './commands/help.ts';
import { placesCommand } from './commands/places.ts';
import { quizCommand } from './commands/quiz.ts';
import { settingsCommand } from './commands/settings.ts';
import { statsCommand } from './commands/stats.ts';
import { stopCommand } from './commands/stop.ts';
import { topCommand } from './commands/top.ts';
import { typesCommand } from './commands/types.ts';
import { type Admission, Cooldown } from './cooldown.ts';
import { roundOf, takeGuess } from './guesses.ts';
import type { Message, Reply, Ticket } from './messages.ts';
import type { CommandCall, Desk, GuessAnswer, GuessCall, Visit } from './platform.ts';
import { questionLine, readerOf } from './posts.ts';
import { withSettings } from './settings/change.ts';
import { displayName } from './wording.ts';

const COMMANDS: Command[] = [
  quizCommand,
  guessCommand,
  stopCommand,
  topCommand,
  statsCommand,
  helpCommand,
  settingsCommand,
  typesCommand,
  placesCommand,
  dailyCommand,
  forgetCommand,
];
const ACTIONS = new Map(COMMANDS.flatMap(({ actions = {} }) => Object.entries(actions)));

export class GameDesk implements Desk {
  readonly commands = COMMANDS;
  readonly #services: Services;
  readonly #playerCommands = new Cooldown(30, 1);
  readonly #chatCommands = new Cooldown(100, 2);
  /** Guesses and presses: paging through the panel is quick work. */
  readonly #playerMoves = new Cooldown(60, 2);

  constructor(services: Services) {
    this.#services = services;
  }

  async command(visit: Visit, call: CommandCall): Promise<Reply | undefined> {
    const command = COMMANDS.find(({ name }) => name === call.name);
    if (!command) return undefined;
    let admission = admit(command === guessCommand ? this.#playerMoves : this.#playerCommands, visit);
    // A crowd's guesses are no flood, and others' noise must not keep a moderator from stopping a match.
    if (admission === 'go' && command !== guessCommand && command !== stopCommand) {
      admission = this.#chatCommands.admit(chatKey(visit.channel), Date.now());
    }
    return this.#serve(visit, admission, async (context) => {
      if (command.isForModerators) await requireModerator(context);
      const { input } = call;
      return command.run(
        context,
        typeof input === 'string' ? (command.parse?.(input, context) ?? {}) : input,
        call,
      );
    });
  }

  press(visit: Visit, action: string): Promise<Reply | undefined> {
    const [name = '', ...args] = action.split(':');
    const act = ACTIONS.get(name) ?? (async (context: Context) => say(context, 'refusal.oldButton'));
    return this.#serve(visit, admit(this.#playerMoves, visit), (context) => act(context, ...args));
  }

  async suggest(visit: Visit, name: string, option: string, typed: string): Promise<Suggestion[]> {
    const command = COMMANDS.find((one) => one.name === name);
    return (await command?.suggest?.(await this.#context(visit), option, typed.slice(0, 100))) ?? [];
  }

  async guess(visit: Visit, call: GuessCall): Promise<GuessAnswer> {
    const isChatter =
      (call.via === 'reply' || call.via === 'message') &&
      !visit.channel.isPrivate &&
      !/\p{N}/u.test(call.text) &&
      readGuess(call.text) === 'chatter';
    // An empty text may be a guess that Discord has blanked.
    if (isChatter && call.text !== '') return { accepted: false };
    const admission = admit(this.#playerMoves, visit);
    if (admission === 'go') return takeGuess(await this.#context(visit), call);
    return { accepted: false, reply: await this.#serve(visit, admission, async () => undefined) };
  }

  async openRound(ticket: Ticket): Promise<{ channel: Channel; prompt: Rich } | undefined> {
    const match = await roundOf(this.#services.host, ticket);
    return (
      match && {
        channel: match.channel,
        prompt: lines(questionLine(match, match.phase.question), readerOf(match).rich('guess.prompt')),
      }
    );
  }

  async languageOf(chat: Chat): Promise<string> {
    return (await this.#services.host.setups.settings(chat)).language;
  }

  async joined(chat: Chat, lacks: string[], locale = 'en'): Promise<Message | undefined> {
    const { chats, setups } = this.#services.host;
    if (!(await chats.joined(chat))) return undefined;
    const { code } = language(locale);
    const isNew = Object.keys(await setups.chosen(chat)).length === 0;
    if (isNew && code !== 'en') await setups.change(chat, () => ({ settings: { language: code } }));
    const reader = language(await this.languageOf(chat));
    return { text: lines(reader.rich('greeting'), lackingNote(lacks, reader)) };
  }

  left(chat: Chat): Promise<void> {
    return this.#services.host.chats.left(chat);
  }

  present(platform: Chat['platform'], chatIds: string[], isMine: (chatId: string) => boolean): Promise<void> {
    return this.#services.host.chats.present(platform, chatIds, isMine);
  }

  moved(from: Chat, toChatId: string): Promise<void> {
    return this.#services.host.chats.moved(from, toChatId);
  }

  async #context(given: Visit): Promise<Context> {
    const player = given.player && { id: given.player.id, name: displayName(given.player.name) };
    const visit = { ...given, player, isModerator: (roleId?: string) => given.isModerator(roleId) };
    return withSettings(
      { ...this.#services, visit },
      await this.#services.host.setups.settings(visit.channel),
    );
  }

  async #serve(
    visit: Visit,
    admission: Admission,
    act: (context: Context) => Promise<Reply | undefined>,
  ): Promise<Reply | undefined> {
    if (admission === 'silence') return undefined;
    const context = await this.#context(visit);
    if (admission === 'notice') return say(context, 'refusal.cooldown');
    try {
      return await act(context);
    } catch (error) {
      if (error instanceof InputError) return { text: error.in(context.reader) };
      throw error;
    }
  }
}

function admit(cooldown: Cooldown, { channel, player }: Visit): Admission {
  return cooldown.admit(
    player ? `${channel.platform}:${player.id}` : `anonymous:${chatKey(channel)}`,
    Date.now(),
  );
}
