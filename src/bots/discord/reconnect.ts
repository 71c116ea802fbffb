import type { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { SimpleShardingStrategy } from 'discord.js';
import type { Log } from '../../log.ts';

type Manager = ConstructorParameters<typeof SimpleShardingStrategy>[0];
type Socket = EventEmitter & { readyState: number; CONNECTING: number; terminate(): void };

/** Slow enough to stay below 1,000 logins a day, past which Discord resets the token. */
const LONGEST_PAUSE_MS = 120_000;
/** After this many failures, the session's own server may be what is broken. */
const RESUME_ATTEMPTS = 6;
const CONNECTION_LOST = 1006;

/** How long to wait after so many failures in a row. */
export function pauseAfter(failures: number): number {
  return Math.min(LONGEST_PAUSE_MS, 250 * 2 ** failures) * (0.75 + Math.random() / 4);
}

/** discord.js takes the error handler off a socket that is still connecting, whose failure then ends the process. */
class CarefulStrategy extends SimpleShardingStrategy {
  isDestroyed = false;

  override destroy(options?: Parameters<SimpleShardingStrategy['destroy']>[0]): Promise<void> {
    const { shards } = this as unknown as { shards: Map<number, { connection: Socket | null }> };
    // It is also called once before there are any shards.
    this.isDestroyed ||= shards.size > 0;
    for (const { connection } of shards.values()) {
      if (connection && connection.readyState === connection.CONNECTING)
        connection.on('error', () => {}).terminate();
    }
    return super.destroy(options);
  }
}

/**
 * Left alone, discord.js reconnects twice a second for ever, even once destroyed, and drops its session at the first
 * network error, and with it the replay of missed guesses. It asks for the session before each connection, so that is
 * where this holds it back.
 */
export class Reconnector {
  readonly #ended: AbortSignal;
  readonly #log: Log;
  readonly #shards = new Map<number, { failures: number; closedWith?: number }>();

  constructor(ended: AbortSignal, log: Log) {
    this.#ended = ended;
    this.#log = log;
  }

  isConnected(): boolean {
    return [...this.#shards.values()].every(({ failures }) => failures === 0);
  }

  /** For the client's `ws.buildStrategy` option. */
  strategy(manager: Manager): SimpleShardingStrategy {
    // discord.js does not export the names of these events.
    const events = manager as unknown as EventEmitter;
    events.on('closed', ({ shardId, code }) => this.#closed(shardId, code));
    events.on('hello', ({ shardId }) => {
      this.#shards.set(shardId, { failures: this.#shards.get(shardId)?.failures ?? 0 });
    });
    events.on('ready', ({ shardId }) => this.#connected(shardId));
    events.on('resumed', ({ shardId }) => this.#connected(shardId));

    const strategy = new CarefulStrategy(manager);
    const { retrieveSessionInfo, updateSessionInfo } = manager.options;
    manager.options.retrieveSessionInfo = async (shardId) => {
      const { failures = 0, closedWith } = this.#shards.get(shardId) ?? {};
      if (closedWith && failures > 1)
        await sleep(pauseAfter(failures), null, { signal: this.#ended }).catch(() => {});
      const isOver = this.#ended.aborted || strategy.isDestroyed;
      return isOver ? new Promise<never>(() => {}) : retrieveSessionInfo(shardId);
    };
    manager.options.updateSessionInfo = (shardId, session) => {
      const { failures = 0, closedWith } = this.#shards.get(shardId) ?? {};
      const mayResume = closedWith === CONNECTION_LOST && failures <= RESUME_ATTEMPTS;
      return session || !mayResume ? updateSessionInfo(shardId, session) : undefined;
    };
    return strategy;
  }

  #closed(shard: number, code: number): void {
    const failures = (this.#shards.get(shard)?.failures ?? 0) + 1;
    this.#shards.set(shard, { failures, closedWith: code });
    // Discord ends connections as a matter of routine; only a failed second try is news.
    if (failures > 1 && !this.#ended.aborted)
      this.#log.warn({ shard, code }, "Discord's gateway cannot be reached");
  }

  #connected(shard: number): void {
    if ((this.#shards.get(shard)?.failures ?? 0) > 1) this.#log.info({ shard }, "Discord's gateway is back");
    this.#shards.set(shard, { failures: 0 });
  }
}
