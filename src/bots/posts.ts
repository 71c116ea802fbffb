// The text and buttons of the game's own posts. They carry the game without the picture.
import type { Quarter } from '../game/hint.ts';
import { hasClosingPost, type InPhase, type Match } from '../game/match.ts';
import type { Question } from '../game/question.ts';
import { byPoints, factorMissed, type Scored } from '../game/score.ts';
import { TEAM_NAMES } from '../game/teams.ts';
import { turboLink } from '../osm/overpass/query.ts';
import { type Language, language } from '../text/language.ts';
import { lines, plain, type Rich } from '../text/rich.ts';
import { formatDistance } from './distance.ts';
import { type ActionButton, type Message, PLAY_AGAIN } from './messages.ts';
import { ticketFor } from './tickets.ts';
import { describe, fitList, rankMark } from './wording.ts';

/** Telegram's captions end at 1,024. */
const CAPTION_LENGTH = 1000;
const LISTED = 10;
const COMPASS = ['n', 'ne', 'e', 'se', 's', 'sw', 'w', 'nw'];
const TEAM_MARKS = ['🔴', '🔵', '🟢', '🟡'];

export function readerOf(match: Match): Language {
  return language(match.rules.language);
}

export function teamName(team: number, reader: Language): string {
  return `${TEAM_MARKS[team]} ${reader.text(`team.${TEAM_NAMES[team]}`)}`;
}

export function questionLine(match: Match, question: Question): Rich {
  const reader = readerOf(match);
  const { round, rules, day } = match;
  const asked = reader.rich('post.question', describe(question, rules.units, reader));
  if (day) return lines(reader.rich('post.daily'), asked);
  return lines(rules.rounds > 1 && reader.rich('post.round', { round, rounds: rules.rounds }), asked);
}

export function questionPost(match: InPhase<'asking'>, now: number): Message {
  const reader = readerOf(match);
  const { rules, channel } = match;
  const seconds = Math.ceil(rules.roundMs / 1000);
  const label = match.day
    ? reader.text('post.inHours', { hours: Math.round(seconds / 3600) })
    : reader.text('post.inSeconds', { seconds });
  const how = channel.isPrivate ? 'private' : rules.secret ? 'secret' : 'open';
  const guess = { label: reader.text('button.guess'), ticket: ticketFor(match), language: reader.code };
  const teams = Array.from({ length: rules.teams }, (_, team) => ({
    label: teamName(team, reader),
    action: `team:${match.id}:${team}`,
  }));
  return {
    text: lines(
      questionLine(match, match.phase.question),
      [
        ...reader.rich(`post.how.${how}`),
        ' ',
        ...reader.rich('post.closes', { when: { countdownTo: now + rules.roundMs, label } }),
      ],
      rules.scoring !== 'closest' && reader.rich(`post.scoring.${rules.scoring}`),
      rules.teams > 0 && reader.rich('post.teams'),
    ),
    buttons: teams.length > 0 ? [[guess], teams] : [[guess]],
  };
}

export function closedQuestion(match: InPhase<'revealing'>): Rich {
  return lines(questionLine(match, match.phase.question), readerOf(match).rich('post.closed'));
}

export function hintText(match: Match, quarter: Quarter, count: number): Rich {
  const reader = readerOf(match);
  return reader.rich('post.hint', { count, direction: reader.text(`compass.${COMPASS[quarter * 2 + 1]}`) });
}

/** As in "off by 5". */
export function verdict(match: InPhase<'revealing'>, { value, isOut }: { value: number } & Scored): string {
  const reader = readerOf(match);
  const { count } = match.phase.question;
  const miss = Math.abs(value - count);
  if (miss === 0) return reader.text('verdict.exact');
  if (match.rules.scoring === 'ratio' && !isOut)
    return reader.text('verdict.factor', { factor: reader.number(factorMissed(value, count)) });
  return reader.text(isOut && value > count ? 'verdict.over' : 'verdict.off', { miss });
}

export function answerPost(match: InPhase<'revealing'>, streaks: number[]): Message {
  const reader = readerOf(match);
  const { question, results, teams } = match.phase;
  const row = (name: string, result: { value: number } & Scored, streak = 0): Rich => [
    `${result.isOut ? '✖' : rankMark(result.rank)} `,
    ...reader.rich('post.result', {
      name,
      guess: result.value,
      verdict: verdict(match, result),
      points: result.points,
    }),
    ...(streak > 1 ? [' · ', ...reader.rich('post.streak', { days: streak })] : []),
  ];
  const head = lines(
    reader.rich('post.answer', {
      ...describe(question, match.rules.units, reader),
      count: question.count,
    }),
    ...teams.map((team) => row(teamName(team.team, reader), team)),
    teams.length > 0 && '',
  );
  const tail = lines(!match.ending && runningTotals(match), '', exploration(match, question));
  const characters = CAPTION_LENGTH - plain(head).length - plain(tail).length - 3;
  const rows = results.slice(0, LISTED).map((result, index) => row(result.name, result, streaks[index]));
  const players =
    rows.length > 0
      ? fitList(rows, reader, { characters, total: results.length })
      : reader.rich('post.noGuesses');
  const isLastWord = match.ending && !hasClosingPost(match) && !match.day;
  return { text: lines(head, players, tail), buttons: isLastWord ? [[playAgain(reader)]] : undefined };
}

function runningTotals(match: Match): Rich | false {
  const reader = readerOf(match);
  const named =
    match.rules.teams > 0
      ? match.teamTotals.map(({ team, points }) => ({ name: teamName(team, reader), points }))
      : match.totals;
  const totals = byPoints(named)
    .slice(0, 5)
    .map(({ name, points }) => [`${name} ${reader.number(points)}`]);
  const list = fitList(totals, reader, { characters: 150, separator: ' · ', total: named.length });
  return totals.length > 0 && [...reader.rich('post.totals'), ' ', ...list];
}

function exploration(match: Match, { place, radiusM, type, nearest }: Question): Rich {
  const reader = readerOf(match);
  const { units } = match.rules;
  const distance = formatDistance(
    nearest.distanceM < 1000 ? nearest.distanceM : Math.round(nearest.distanceM / 100) * 100,
    units,
    reader,
  );
  const direction = reader.text(`compass.${COMPASS[Math.round(nearest.bearing / 45) % 8]}`);
  const explore = {
    link: turboLink({ lat: place.lat, lon: place.lon, radiusM }, type.filter),
    label: reader.text('post.explore'),
  };
  const map = `https://www.openstreetmap.org/#map=15/${place.lat.toFixed(4)}/${place.lon.toFixed(4)}`;
  return lines(
    [
      ...(nearest.distanceM < 10
        ? reader.rich('post.nearestHere')
        : reader.rich('post.nearest', { distance, direction })),
      ' ',
      explore,
    ],
    reader.rich('post.missing', { add: { link: map, label: reader.text('post.add') } }),
  );
}

export function closingPost(match: Match): Message {
  const reader = readerOf(match);
  const row = (name: string, { rank, points }: { rank: number; points: number }): Rich => [
    `${rankMark(rank)} `,
    ...reader.rich('post.standing', { name, points }),
  ];
  const head = lines(
    reader.rich(
      match.day && match.round === 0 && match.ending !== 'stopped'
        ? 'ending.noDaily'
        : `ending.${match.ending}`,
    ),
    ...byPoints(match.teamTotals).map((total) => row(teamName(total.team, reader), total)),
  );
  const rows = byPoints(match.totals)
    .slice(0, LISTED)
    .map((total) => row(total.name, total));
  const room = { characters: CAPTION_LENGTH - plain(head).length - 2, total: match.totals.length };
  return {
    text: lines(head, match.teamTotals.length > 0 && '', rows.length > 0 && fitList(rows, reader, room)),
    buttons: match.day ? undefined : [[playAgain(reader)]],
  };
}

function playAgain(reader: Language): ActionButton {
  return { label: reader.text('button.again'), action: PLAY_AGAIN, emphasis: 'primary' };
}
