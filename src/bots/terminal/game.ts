import { setTimeout as sleep } from 'node:timers/promises';
import { PlainError } from '../../errors.ts';
import { stop } from '../../game/flow.ts';
import { readGuess } from '../../game/guess.ts';
import type { InPhase, Match, Rules } from '../../game/match.ts';
import { guess } from '../../game/moves.ts';
import type { Plan } from '../../game/question.ts';
import type { Matches } from '../../host/matches.ts';
import type { Log } from '../../log.ts';
import type { Points } from '../../osm/geometry.ts';
import type { Atlas } from '../../osm/places/atlas.ts';
import type { Renderer } from '../../render/cards.ts';
import { readerOf } from '../posts.ts';
import { Presenter } from '../presenter.ts';
import { Lines } from './lines.ts';
import type { TerminalOutlet } from './outlet.ts';

export const TERMINAL = { platform: 'terminal', chatId: 'you', channelId: '', isPrivate: true } as const;

interface Parts {
  matches: Matches;
  outlet: TerminalOutlet;
  renderer: Renderer;
  atlas: Atlas;
  log: Log;
  /** Stdout is kept for one JSON line a round. */
  isJson: boolean;
}

/** A match for one, on the same host as the chats'. It shows the posts, and takes guesses from stdin. */
export class TerminalGame extends Presenter {
  readonly #parts: Parts;
  readonly #lines: Lines;
  #matchId = '';
  #failure?: string;

  constructor(parts: Parts) {
    super({ terminal: parts.outlet }, parts.renderer, parts.atlas, parts.log);
    this.#parts = parts;
    this.#lines = new Lines(parts.isJson ? process.stderr : process.stdout, () => void this.#stop());
  }

  async play(rules: Rules, plan: Plan, seed?: string): Promise<void> {
    const { matches, outlet } = this.#parts;
    outlet.showProgress();
    this.#matchId = (await matches.start({ channel: TERMINAL, rules, seed }, plan))?.match.id ?? '';
    while (await matches.get(this.#matchId)) await sleep(50);
    outlet.stopProgress();
    this.#lines.close();
    if (this.#failure) throw new PlainError(this.#failure);
  }

  override async question(match: InPhase<'asking'>): Promise<string> {
    const messageId = await super.question(match);
    void this.#collect(match);
    return messageId;
  }

  override async answer(match: InPhase<'revealing'>, dots: Points, streaks: number[]): Promise<void> {
    this.#lines.cancel();
    await super.answer(match, dots, streaks);
    if (this.#parts.isJson) console.log(JSON.stringify(summary(match)));
    if (match.ending) return;
    // At a keyboard the pause is the player's own, or the next card would push the answer off the screen.
    const isLeaving =
      this.#lines.isInteractive &&
      (await this.#lines.next(readerOf(match).text('terminal.next'))) === undefined;
    if (isLeaving) await this.#stop();
    else this.#parts.outlet.showProgress();
  }

  override async closing(match: Match): Promise<void> {
    const hasFailed = !['finished', 'stopped', 'idle'].includes(match.ending ?? '');
    if (hasFailed) this.#failure = readerOf(match).text(`ending.${match.ending}`);
    else await super.closing(match);
  }

  async #collect(match: InPhase<'asking'>): Promise<void> {
    const reader = readerOf(match);
    const { singular, plural } = match.phase.question.type.name;
    for (;;) {
      const line = await this.#lines.next(reader.text('terminal.prompt'));
      if (line === undefined) return this.#stop();
      const value = readGuess(line, `${singular} ${plural}`);
      if (typeof value === 'number') {
        const guessed = { id: TERMINAL.chatId, name: reader.text('terminal.you'), value, sentAt: Date.now() };
        await this.#parts.matches.move(match.id, (current, now) => guess(current, match.round, guessed, now));
        return;
      }
      this.#parts.outlet.print(reader.rich('guess.unclear'));
    }
  }

  async #stop(): Promise<void> {
    await this.#parts.matches.change(this.#matchId, stop);
  }
}

function summary({ phase: { question, results } }: InPhase<'revealing'>): object {
  const { place, type, radiusM, count } = question;
  return {
    place: place.name,
    type: type.id,
    radiusM,
    count,
    guess: results[0]?.value ?? null,
    points: results[0]?.points ?? 0,
  };
}
