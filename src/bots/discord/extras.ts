import { DiscordAPIError } from 'discord.js';
import { LRUCache } from 'lru-cache';
import type { Log } from '../../log.ts';

/** A request that the game can do without. */
export interface Extra {
  kind: 'edit' | 'reaction';
  channelId: string;
  send(): Promise<unknown>;
}

const MAX_BACKLOG = 500;
const MAX_PER_CHANNEL = 20;
const PATIENCE_MS = { edit: 120_000, reaction: 20_000 };
const REFUSAL_PAUSE_MS = 120_000;
const LOOK_AGAIN_MS = 100;
/** With the pause between looks, this keeps extras to 20 of the 50 requests that a second allows. */
const MAX_PER_LOOK = 2;

const laneOf = (extra: Extra): string => `${extra.kind}:${extra.channelId}`;

/** Edits and reactions wait here until posts leave room. What waits too long, or finds no place, is dropped. */
export class Extras {
  readonly #hasRoom: (channelId: string) => boolean;
  readonly #log: Log;
  #backlog: (Extra & { expiresAt: number })[] = [];
  readonly #busyLanes = new Set<string>();
  /** Discord bans an address that keeps asking for what it may not do. */
  readonly #refusedLanes = new LRUCache<string, true>({ max: 10_000, ttl: REFUSAL_PAUSE_MS });
  #timer: NodeJS.Timeout | undefined;

  constructor(hasRoom: (channelId: string) => boolean, log: Log) {
    this.#hasRoom = hasRoom;
    this.#log = log;
  }

  add(extra: Extra): void {
    const alike = this.#backlog.filter(
      (other) => other.channelId === extra.channelId && other.kind === extra.kind,
    );
    if (alike.length >= MAX_PER_CHANNEL) return;
    // Edits stand before reactions, so a full backlog sheds reactions first.
    const firstReaction = extra.kind === 'edit' ? this.#backlog.findIndex(({ kind }) => kind !== 'edit') : -1;
    const entry = { ...extra, expiresAt: Date.now() + PATIENCE_MS[extra.kind] };
    this.#backlog.splice(firstReaction < 0 ? this.#backlog.length : firstReaction, 0, entry);
    this.#backlog.splice(MAX_BACKLOG);
    this.#timer ??= setTimeout(() => this.#sendSome(), 0).unref();
  }

  #sendSome(): void {
    const now = Date.now();
    let sent = 0;
    this.#backlog = this.#backlog.filter((extra) => {
      if (extra.expiresAt < now) return false;
      if (sent === MAX_PER_LOOK) return true;
      const lane = laneOf(extra);
      if (this.#refusedLanes.has(lane)) return false;
      if (this.#busyLanes.has(lane) || !this.#hasRoom(extra.channelId)) return true;
      sent++;
      void this.#send(extra);
      return false;
    });
    const isActive = sent > 0 || this.#backlog.length > 0;
    this.#timer = isActive ? setTimeout(() => this.#sendSome(), LOOK_AGAIN_MS).unref() : undefined;
  }

  async #send(extra: Extra): Promise<void> {
    const lane = laneOf(extra);
    this.#busyLanes.add(lane);
    try {
      await extra.send();
    } catch (err) {
      if (err instanceof DiscordAPIError && err.status === 403) this.#refusedLanes.set(lane, true);
      this.#log.debug({ err, channel: extra.channelId }, `Discord took no ${extra.kind}`);
    } finally {
      this.#busyLanes.delete(lane);
    }
  }
}
