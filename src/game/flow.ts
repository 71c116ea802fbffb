// How a match moves from phase to phase. Each function returns the same match where it does not apply, so a late or
// repeated call changes nothing.
import { type Ending, hasClosingPost, isIn, type Match, type Phase, roundToPrepare } from './match.ts';
import { score } from './score.ts';
import { scoreTeams } from './teams.ts';

const IDLE_ROUNDS = 2;
const POST_TRIES = 10;
/** A daily question is worth half an hour of trying: there is no other that day. */
const DAILY_POST_TRIES = 60;
const LONGEST_BACK_OFF_MS = 30_000;
const LONGEST_RATE_LIMIT_MS = 600_000;

function enter(match: Match, phase: Phase, notBefore: number): Match {
  return { ...match, phase, notBefore, failures: 0 };
}

export function prepared(match: Match, round: number, next: NonNullable<Match['next']>): Match {
  return roundToPrepare(match) === round ? { ...match, next } : match;
}

export function beginRound(match: Match, now: number): Match {
  if (!isIn(match, 'waiting') || !match.next) return match;
  if (typeof match.next === 'string') return enter({ ...match, ending: match.next }, { name: 'ending' }, now);
  const phase: Phase = { name: 'asking', question: match.next, askedAt: now, guesses: [], notices: [] };
  return enter({ ...match, round: match.round + 1, next: undefined }, phase, now);
}

/** The timer starts here, once the post has succeeded. */
export function asked(match: Match, messageId: string, now: number): Match {
  if (isIn(match, 'revealing') && !match.phase.messageId)
    return { ...match, phase: { ...match.phase, messageId } };
  if (!isIn(match, 'asking')) return match;
  const { roundMs, hints } = match.rules;
  const hintAt = hints ? now + Math.floor(roundMs / 2) : undefined;
  return enter(match, { ...match.phase, name: 'open', messageId, deadline: now + roundMs, hintAt }, now);
}

export function hinted(match: Match): Match {
  return isIn(match, 'open') ? { ...match, phase: { ...match.phase, hintAt: undefined } } : match;
}

/** The round is over, but guesses that the platform queued have yet to be read. */
export function held(match: Match, now: number): Match {
  return isIn(match, 'open') && !match.phase.heldSince
    ? { ...match, phase: { ...match.phase, heldSince: now } }
    : match;
}

/** Scores the round. This is the only way into `revealing`, and there is no way back. */
export function closeRound(match: Match, now: number): Match {
  if (!isIn(match, 'asking', 'open')) return match;
  const { phase, rules } = match;
  const { question } = phase;
  const guesses = phase.guesses.map(({ id, name, value }) => ({ id, name, value }));
  const results = score(guesses, question.count, rules.scoring);
  const teams = scoreTeams(guesses, match.lineup, question.count, rules.scoring);
  const idleRounds = results.length === 0 ? match.idleRounds + 1 : 0;
  const ending = match.round >= rules.rounds ? 'finished' : idleRounds >= IDLE_ROUNDS ? 'idle' : undefined;
  const open = phase.name === 'open' ? phase : undefined;
  const closedAt = Math.min(open?.deadline ?? now, now);
  return {
    ...enter(
      match,
      { name: 'revealing', question, messageId: open?.messageId, closedAt, results, teams },
      now,
    ),
    idleRounds,
    ending: match.ending ?? ending,
    totals: addUp(
      match.totals,
      results.map(({ id, name, points }) => ({ id, name, points })),
      ({ id }) => id,
    ),
    teamTotals: addUp(
      match.teamTotals,
      teams.map(({ team, points }) => ({ team, points })),
      ({ team }) => team,
    ),
  };
}

function addUp<T extends { points: number }>(totals: T[], gains: T[], keyOf: (item: T) => unknown): T[] {
  const sums = new Map<unknown, T>();
  for (const item of [...totals, ...gains]) {
    sums.set(keyOf(item), { ...item, points: item.points + (sums.get(keyOf(item))?.points ?? 0) });
  }
  return [...sums.values()];
}

/** The answer or the closing post has gone out. */
export function posted(match: Match, phase: 'revealing' | 'ending', now: number): Match {
  if (match.phase.name !== phase) return match;
  if (!match.ending) return enter(match, { name: 'waiting' }, now + match.rules.pauseMs);
  const hasMoreToSay = phase === 'revealing' && hasClosingPost(match);
  return enter(match, { name: hasMoreToSay ? 'ending' : 'done' }, now);
}

/** Ends the match in any state. An open round is scored and revealed first. */
export function stop(match: Match, now: number, ending: Ending = 'stopped'): Match {
  if (match.ending) return match;
  const stopped = { ...match, ending };
  return match.phase.name === 'waiting' ? enter(stopped, { name: 'ending' }, now) : closeRound(stopped, now);
}

/** Tries the phase's post again later, a bounded number of times. */
export function postponed(match: Match, now: number, retryAfterMs?: number): Match {
  const failures = match.failures + 1;
  const waitMs = retryAfterMs ?? Math.min(500 * 2 ** failures, LONGEST_BACK_OFF_MS);
  const isHopeless =
    failures >= (match.day ? DAILY_POST_TRIES : POST_TRIES) || waitMs > LONGEST_RATE_LIMIT_MS;
  return isHopeless ? abandon(match, now) : { ...match, failures, notBefore: now + Math.ceil(waitMs) };
}

/** Nothing can be posted any more. Guesses that were taken are still scored. */
export function abandon(match: Match, now: number): Match {
  const hasGuesses = isIn(match, 'asking', 'open') && match.phase.guesses.length > 0;
  return hasGuesses
    ? stop(match, now, 'undeliverable')
    : enter({ ...match, ending: 'undeliverable' }, { name: 'done' }, now);
}
