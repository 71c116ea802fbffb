import { expect, test } from 'vitest';
import { lastDayReaching, PERIODS, periodName } from './calendar.ts';

test("periods turn at midnight in the chat's time zone, and weeks on Monday", () => {
  const names = (zone) => PERIODS.map((period) => periodName(period, Date.parse('2026-05-31T22:30Z'), zone));
  expect(names('UTC')).toEqual(['day-2026-05-31', 'week-2026-05-25', 'month-2026-05', 'all']);
  expect(names('Europe/Berlin')).toEqual(['day-2026-06-01', 'week-2026-06-01', 'month-2026-06', 'all']);
});

test.each([
  ['18:00', '2027-03-27T16:59Z', '2027-03-26'],
  ['18:00', '2027-03-27T17:00Z', '2027-03-27'],
  ['18:00', '2027-03-28T16:00Z', '2027-03-28'],
  ['02:30', '2027-03-28T00:59Z', '2027-03-27'],
  ['02:30', '2027-03-28T01:00Z', '2027-03-28'],
  ['00:00', '2027-01-01T23:00Z', '2027-01-02'],
])('in Berlin, the last %s by %s was on %s', (time, now, day) => {
  expect(lastDayReaching(time, 'Europe/Berlin', Date.parse(now))).toBe(day);
});
