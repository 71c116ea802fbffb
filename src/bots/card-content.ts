// What the cards say. The renderer decides how it looks.
import type { InPhase, Match } from '../game/match.ts';
import type { Question } from '../game/question.ts';
import { byPoints } from '../game/score.ts';
import { TEAM_NAMES } from '../game/teams.ts';
import type { Heading, MapScene, Results, StandingsCard } from '../render/cards.ts';
import { readerOf, verdict } from './posts.ts';
import { describe } from './wording.ts';

const STANDINGS_ROWS = 10;

export function mapScene(match: Match, { place, radiusM, dataDate }: Question, packFile?: string): MapScene {
  const reader = readerOf(match);
  return {
    circle: { lat: place.lat, lon: place.lon, radiusM },
    packFile,
    units: match.rules.units,
    locale: reader.code,
    dataNote: dataDate ? reader.text('card.data', { date: dataDate }) : reader.text('card.undated'),
    gapNote: reader.text('card.gap'),
  };
}

export function heading(match: Match, question: Question, kind: 'question' | 'hint' | 'answer'): Heading {
  const reader = readerOf(match);
  const { round, rules, day } = match;
  const about = describe(question, rules.units, reader);
  const position = day
    ? reader.text('card.daily')
    : rules.rounds > 1
      ? `${round} / ${rules.rounds}`
      : undefined;
  return {
    title:
      kind === 'answer'
        ? reader.text('card.answer', { ...about, count: question.count })
        : reader.text('card.question', about),
    subtitle: reader.text('card.within', about),
    corner: kind === 'hint' ? reader.text('card.hint') : position,
  };
}

export function results(match: InPhase<'revealing'>): Results {
  const reader = readerOf(match);
  const { question, results: all } = match.phase;
  const podium = all.filter(({ isOut }) => !isOut).slice(0, 3);
  return {
    count: question.count,
    // A guess that is out gets no medal on the number line, however few are in.
    guesses: all.map(({ value, rank, isOut }) => ({ value, rank: isOut ? rank + 3 : rank })),
    podium: podium.map((result) => ({
      rank: result.rank,
      name: result.name,
      detail: `${reader.number(result.value)} · ${verdict(match, result)}`,
    })),
    emptyNote: reader.text(all.length > 0 ? 'card.allOut' : 'card.noGuesses'),
  };
}

export function standings(match: Match): StandingsCard {
  const reader = readerOf(match);
  const teams = byPoints(match.teamTotals).map(
    ({ team, points }) => `${reader.text(`team.${TEAM_NAMES[team]}`)} ${reader.number(points)}`,
  );
  const hidden = match.totals.length - STANDINGS_ROWS;
  return {
    heading: {
      title: reader.text('card.standings'),
      subtitle: teams.join(' · ') || reader.text('card.after', { rounds: match.round }),
    },
    rows: byPoints(match.totals)
      .slice(0, STANDINGS_ROWS)
      .map(({ rank, name, points }) => ({ rank, name, points, detail: reader.number(points) })),
    footnote: hidden > 0 ? reader.text('list.more', { count: hidden }) : undefined,
  };
}
