import { setMaxListeners } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { LanguageCode, UserFromGetMe } from 'grammy/types';
import type { Store } from '../../backend/store.ts';
import { PlainError } from '../../errors.ts';
import type { Log } from '../../log.ts';
import { LANGUAGE_CODES, language } from '../../text/language.ts';
import { within } from '../../within.ts';
import type { Desk, Listener } from '../platform.ts';
import {
  backOffMs,
  createApi,
  describeFailure,
  forGrammy,
  isPassing,
  pause,
  says,
  type TelegramConfig,
  tokenError,
} from './api.ts';
import { Inbox } from './inbox.ts';
import { Lookups } from './lookups.ts';
import type { TelegramOutlet } from './outlet.ts';
import { Poller } from './poller.ts';
import { Replies } from './replies.ts';
import { Router } from './router.ts';
import { SecretGuesses } from './secret-guesses.ts';
import { Webhook } from './webhook.ts';

export class TelegramListener implements Listener {
  readonly #config: TelegramConfig;
  readonly #desk: Desk;
  readonly #outlet: TelegramOutlet;
  readonly #store: Store;
  readonly #log: Log;
  readonly #replies: Replies;
  readonly #stopping = new AbortController();
  #source: Poller | Webhook | undefined;
  #running: Promise<void> | undefined;

  constructor(config: TelegramConfig, desk: Desk, outlet: TelegramOutlet, store: Store, log: Log) {
    this.#config = config;
    this.#desk = desk;
    this.#outlet = outlet;
    this.#store = store;
    this.#log = log;
    this.#replies = new Replies(outlet.sender, (chat) => desk.languageOf(chat), log);
    // Every update that waits for the store listens to it.
    setMaxListeners(0, this.#stopping.signal);
  }

  async start(): Promise<void> {
    const { signal } = this.#stopping;
    const me = await this.#persist(() => this.#outlet.sender.me(signal));
    if (!me) return;
    const source = this.#createSource(me);
    this.#source = source;
    await this.#persist(() => source.connect());
    if (signal.aborted) return;
    this.#running = source.run();
    this.#registerCommands().catch((err) => this.#log.warn({ err }, 'Telegram has no command menu'));
    this.#log.info(
      `Telegram: @${me.username} is listening. Add it with https://t.me/${me.username}?startgroup`,
    );
  }

  isReady(): boolean {
    return Boolean(this.#running && this.#source?.isConnected) && !this.#stopping.signal.aborted;
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await within(2800, this.#running?.then(() => this.#replies.sent()) ?? Promise.resolve());
  }

  async handleWebhook(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const status = this.#source instanceof Webhook ? await this.#source.receive(request) : 503;
    // Closing spares us the rest of a body that was refused.
    response.writeHead(status, status === 200 ? {} : { connection: 'close' }).end();
  }

  #createSource(me: UserFromGetMe): Poller | Webhook {
    const [config, desk] = [this.#config, this.#desk];
    const around = { store: this.#store, log: this.#log, stopping: this.#stopping.signal };
    const lookups = new Lookups(config, this.#log);
    const secretGuesses = new SecretGuesses(desk, this.#store, lookups);
    const router = new Router({ me, desk, replies: this.#replies, lookups, secretGuesses });
    const inbox = new Inbox((update) => router.taskFor(update), { ...around, botId: me.id });
    const reception = { ...around, inbox, watermark: this.#outlet.watermark };
    return config.webhook ? new Webhook(config, config.webhook, reception) : new Poller(config, reception);
  }

  async #registerCommands(): Promise<void> {
    const api = createApi(this.#config, 10);
    // The list without a language serves all the rest. Telegram knows only two-letter codes.
    for (const code of [undefined, ...LANGUAGE_CODES.filter((code) => code.length === 2)]) {
      const commands = this.#desk.commands.map(({ name }) => ({
        command: name,
        description: language(code).text(`command.${name}`),
      }));
      const options = { language_code: code as LanguageCode | undefined };
      await this.#persist(() => api.setMyCommands(commands, options, forGrammy(this.#stopping.signal)));
    }
  }

  /** Retries through outages. Returns nothing if we stop first. */
  async #persist<T>(call: () => Promise<T>): Promise<T | undefined> {
    const { signal } = this.#stopping;
    for (let failures = 0; !signal.aborted; failures++) {
      try {
        return await call();
      } catch (error) {
        if (signal.aborted) break;
        if (error instanceof PlainError) throw error;
        const cause = describeFailure(error);
        // Of two processes that set or delete the webhook at once, Telegram cancels the first.
        if (!isPassing(error) && !says(error, /terminated by other setWebhook/)) {
          throw (
            tokenError(error) ??
            new PlainError(`Telegram refuses the bot (${cause}). Check it with @BotFather.`)
          );
        }
        if (failures === 0) this.#log.warn(`Telegram cannot be reached (${cause}). Trying again.`);
        await pause(backOffMs(error, failures), signal);
      }
    }
    return undefined;
  }
}
