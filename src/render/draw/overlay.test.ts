import { expect, it } from 'vitest';
import { creditLine } from './overlay.ts';

it.each([
  ['© OpenStreetMap contributors', ''],
  ['', ''],
  ['© Acme Maps', ' · © Acme Maps'],
  ['© Acme, © OpenStreetMap contributors', ' · © Acme'],
  ['&copy; <a href="/copyright">OpenStreetMap</a> contributors | &copy; Acme', ' · © Acme'],
])('credits OpenStreetMap first and once with the attribution "%s"', (attribution, added) => {
  expect(creditLine(attribution, 'data 2017-12-04')).toBe(
    `© OpenStreetMap contributors · data 2017-12-04${added}`,
  );
});
