import { expect, it } from 'vitest';
import { Turns } from './turns.ts';

it('runs urgent work first, even if it became so while waiting, and the rest by age', async () => {
  const [turns, done, urgent] = [new Turns(), [], new Set([4])];
  const take = (number) =>
    turns.take({ number, isUrgent: () => urgent.has(number) }, () => {
      done.push(number);
      if (number === 1) urgent.add(5);
    });
  await Promise.all([3, 1, 5, 4, 2].map(take));
  expect(done).toEqual([4, 1, 5, 2, 3]);
});

it('goes on after work that fails', async () => {
  const [turns, ticket] = [new Turns(), { number: 1, isUrgent: () => false }];
  await expect(turns.take(ticket, () => JSON.parse('{'))).rejects.toThrow(SyntaxError);
  expect(await turns.take(ticket, () => 'next')).toBe('next');
});
