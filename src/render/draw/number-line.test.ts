import fc from 'fast-check';
import { expect, it } from 'vitest';
import { scaleFor, ticksFor } from './number-line.ts';

it('gives equal factors equal lengths', () => {
  const { x } = scaleFor(100, [10, 1000]);
  expect(x(100) - x(10)).toBeCloseTo(x(1000) - x(100));
  expect(x(100) - x(10)).toBeGreaterThan(300);
});

it('puts guesses of 0 and a billion at the ends, and squeezes nobody for them', () => {
  const [calm, wild] = [scaleFor(62, [48, 99]), scaleFor(62, [0, 48, 99, 1e9])];
  expect([48, 62, 99].map(wild.x)).toEqual([48, 62, 99].map(calm.x));
  expect(wild.x(0)).toBeLessThan(wild.x(wild.low));
  expect(wild.x(1e9)).toBeGreaterThan(wild.x(wild.high));
});

it('keeps any guesses in order and on the card, with marks to read them by', () => {
  const check = (count, guesses) => {
    const scale = scaleFor(count, guesses);
    const places = [...guesses, count].sort((a, b) => a - b).map(scale.x);
    expect(places).toEqual(places.toSorted((a, b) => a - b));
    expect(places.every((x) => x > 20 && x < 880)).toBe(true);
    expect(ticksFor(scale).length).toBeGreaterThanOrEqual(2);
  };
  fc.assert(fc.property(fc.nat(1e6), fc.array(fc.nat(1e9)), check), { seed: 3 });
});
