import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Store } from '../backend/store.ts';
import type { Desk, Listener } from '../bots/platform.ts';
import type { Outlets } from '../bots/presenter.ts';
import type { Config } from '../config.ts';
import type { Log } from '../log.ts';

export interface Platforms {
  outlets: Outlets;
  /** None in a worker. */
  listeners: Map<string, Listener>;
  webhook?: { path: string; handle(request: IncomingMessage, response: ServerResponse): Promise<void> };
}

interface Parts {
  desk: Desk;
  store: Store;
  log: Log;
  isListening: boolean;
}

/** Only a platform that has a token is loaded. */
export async function openPlatforms(
  { discord, telegram, redisUrl }: Config,
  { desk, store, log, isListening }: Parts,
): Promise<Platforms> {
  const platforms: Platforms = { outlets: {}, listeners: new Map() };
  if (discord) {
    const { DiscordOutlet } = await import('../bots/discord/outlet.ts');
    const outlet = new DiscordOutlet(discord, log);
    platforms.outlets.discord = outlet;
    if (isListening) {
      const { DiscordListener } = await import('../bots/discord/listener.ts');
      platforms.listeners.set('discord', new DiscordListener(discord, desk, outlet, log));
    }
  }
  if (telegram) {
    const { TelegramOutlet } = await import('../bots/telegram/outlet.ts');
    const outlet = new TelegramOutlet(telegram, {
      store,
      isShared: Boolean(redisUrl),
      log,
      onMoved: (from, to) => desk.moved(from, to),
    });
    platforms.outlets.telegram = outlet;
    if (isListening) {
      const { TelegramListener } = await import('../bots/telegram/listener.ts');
      const listener = new TelegramListener(telegram, desk, outlet, store, log);
      platforms.listeners.set('telegram', listener);
      platforms.webhook = telegram.webhook && {
        path: new URL(telegram.webhook.url).pathname,
        handle: (request, response) => listener.handleWebhook(request, response),
      };
    }
  }
  return platforms;
}
