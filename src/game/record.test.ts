import { expect, test } from 'vitest';
import { BENCH, questionOf } from '../../test/questions.ts';
import { summarise, withResult } from './record.ts';

const after = (rounds) =>
  rounds.reduce(
    (record, { value = 100, isWinner = false, hadRivals = true, type = 'bench', dailyDay }) =>
      withResult(
        record,
        { name: 'Ana', value, isWinner },
        { question: questionOf(100, { type: { ...BENCH, id: type } }), hadRivals, dailyDay },
      ),
    undefined,
  );

test('the typical miss is the median, and the leaning is the side that most misses fall on', () => {
  expect(summarise(after([{ value: 90 }, { value: 80 }, { value: 5000 }]), '')).toMatchObject({
    typicalMissPercent: 20,
    leaning: 'low',
  });
  expect(summarise(after([{ value: 90 }, { value: 130 }]), '').leaning).toBe('even');
});

test('a steady hand makes a better type than one lucky round', () => {
  const record = after([
    { type: 'pub' },
    ...Array(5).fill({ type: 'tree', value: 110 }),
    { type: 'bar', value: 300 },
  ]);
  expect(summarise(record, '').bestType.id).toBe('tree');
});

test('a loss ends a winning streak, and a round played alone does not', () => {
  const win = { isWinner: true };
  expect(after([win, { hadRivals: false }, win, {}, win])).toMatchObject({
    rounds: 5,
    wins: 3,
    winStreak: 1,
    bestWinStreak: 2,
  });
});

test('a daily streak runs over the turn of the year, and ends with a missed day', () => {
  const record = after(
    ['2026-12-20', '2026-12-30', '2026-12-31', '2027-01-01'].map((dailyDay) => ({ dailyDay })),
  );
  expect([
    summarise(record, '2027-01-01').dailyStreak,
    summarise(record, '2027-01-02').dailyStreak,
    record.daily.best,
  ]).toEqual([3, 0, 3]);
});
