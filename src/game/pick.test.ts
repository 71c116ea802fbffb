import { describe, expect, it } from 'vitest';
import { freshness, pairsOf, RECENT_WINDOW, remember, repeats, typesInTurn } from './pick.ts';
import { seeded } from './random.ts';

const place = (lat) => ({ name: `at ${lat}`, lat, lon: 0 });
const pair = (lat, id) => ({ place: place(lat), type: { id } });
const asked = (...pairs) => pairs.reduce(remember, []);

describe('picking', () => {
  it('remembers a bounded number of questions, each once', () => {
    const recent = asked(...Array.from({ length: RECENT_WINDOW + 1 }, (_, at) => pair(at, 'a')));
    expect(recent).toHaveLength(RECENT_WINDOW);
    expect([pair(0, 'a'), pair(1, 'a')].map(freshness(recent))).toEqual(['new', 'repeat']);
    expect(asked(pair(1, 'a'), pair(2, 'a'), pair(1, 'a'))).toEqual(asked(pair(2, 'a'), pair(1, 'a')));
  });

  it('tells new pairs from repeats and from those at the last place', () => {
    const rate = freshness(asked(pair(1, 'a'), pair(2, 'a')));
    expect([pair(1, 'b'), pair(2, 'b'), pair(2, 'a')].map(rate)).toEqual(['new', 'same-place', 'repeat']);
  });

  it('puts the types that were asked lately last, in their order', () => {
    const types = [...'abcd'].map((id) => ({ id }));
    const groups = typesInTurn(types, asked(pair(1, 'c'), pair(1, 'a')), seeded('x'));
    expect(groups.map((group) => group.map(({ id }) => id).sort())).toEqual([['b', 'd'], ['c'], ['a']]);
  });

  it('tries a group of types at every place before the next', () => {
    const pairs = [...pairsOf([1, 2], [['a', 'b'], ['c']])];
    expect(pairs.map(({ place, type }) => place + type).join(' ')).toBe('1a 1b 2a 2b 1c 2c');
  });

  it('repeats the oldest pair of the pool first, unless it is at the last place', () => {
    const recent = asked(pair(1, 'a'), pair(9, 'a'), pair(2, 'z'), pair(2, 'a'), pair(1, 'b'));
    const found = repeats([{ place: place(1) }, { place: place(2) }], [{ id: 'a' }, { id: 'b' }], recent);
    expect(found).toEqual([pair(2, 'a'), pair(1, 'a'), pair(1, 'b')]);
  });
});
