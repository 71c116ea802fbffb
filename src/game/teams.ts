import { median, type Scored, type Scoring, score } from './score.ts';

export const TEAM_NAMES = ['red', 'blue', 'green', 'yellow'] as const;

/** Each player's team, by its place in TEAM_NAMES. */
export type Lineup = Record<string, number>;

export type TeamResult = { team: number; value: number } & Scored;

export function smallestTeam(lineup: Lineup, teams: number): number {
  const sizes = Array.from(
    { length: teams },
    (_, team) => Object.values(lineup).filter((of) => of === team).length,
  );
  return sizes.indexOf(Math.min(...sizes));
}

/** A team's guess is the median of its members' guesses, rounded. A team without any sits the round out. */
export function scoreTeams(
  guesses: { id: string; value: number }[],
  lineup: Lineup,
  count: number,
  scoring: Scoring,
): TeamResult[] {
  const teamGuesses = TEAM_NAMES.flatMap((_, team) => {
    const values = guesses.filter(({ id }) => lineup[id] === team).map(({ value }) => value);
    return values.length > 0 ? [{ team, value: Math.round(median(values)) }] : [];
  });
  return score(teamGuesses, count, scoring);
}
