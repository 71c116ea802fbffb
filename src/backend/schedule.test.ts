import { expect, it } from 'vitest';
import { cronPattern, nextRun } from './schedule.ts';

const HOUR = 3_600_000;

it.each([
  ['Europe/Berlin', '02:30', '2030-03-31'],
  ['Europe/Berlin', '02:00', '2030-03-31'],
  ['Europe/Berlin', '02:30', '2030-10-27'],
  ['America/New_York', '01:00', '2030-11-03'],
  ['America/Santiago', '00:00', '2030-09-08'],
  ['America/Santiago', '23:30', '2030-04-06'],
  ['Australia/Lord_Howe', '01:45', '2030-04-07'],
])('runs once a day in %s at %s, which is skipped or doubled on %s', (timeZone, time, day) => {
  let last = nextRun(cronPattern(time), timeZone, Date.parse(day) - 72 * HOUR);
  for (let days = 0; days < 6; days++) {
    const next = nextRun(cronPattern(time), timeZone, last);
    expect(Math.abs(next - last - 24 * HOUR)).toBeLessThanOrEqual(HOUR);
    // A run that starts late, or a look just before the next, finds the same time.
    for (const now of [last + 0.75 * HOUR, next - 1])
      expect(nextRun(cronPattern(time), timeZone, now)).toBe(next);
    last = next;
  }
  expect(new Date(last).toLocaleTimeString('en-GB', { timeZone, timeStyle: 'short' })).toBe(time);
});
