import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, onTestFinished, test } from 'vitest';
import { installation } from '../product.ts';
import { RELEASES } from './releases.ts';
import { TOWN_COUNTS } from './town.ts';

async function run(args, options = {}) {
  const product = installation();
  onTestFinished(product.close);
  const { status, stdout, stderr } = await product.run(args, options);
  expect(status, stderr).toBe(0);
  return { stdout, folder: product.folder };
}

/** How much more blue than red a tenth of the picture's width is, at half height. */
async function blueness(file, fromShare) {
  const { width, height } = await sharp(file).metadata();
  const [left, top, side] = [width * fromShare, height * 0.45, width / 10].map(Math.floor);
  const patch = await sharp(file).extract({ left, top, width: side, height: side }).png().toBuffer();
  const [red, , blue] = (await sharp(patch).stats()).channels;
  return blue.mean - red.mean;
}

describe.each(RELEASES)('a pack built by release $version', ({ path }) => {
  const count = (type, ...more) =>
    run([
      'count',
      '--pack',
      path('town.pack'),
      '--place',
      'Seedorf',
      '--radius',
      '1km',
      '--type',
      type,
      ...more,
    ]);

  test.each(Object.entries(TOWN_COUNTS))('counts every %s', async (type, expected) => {
    expect(JSON.parse((await count(type, '--json')).stdout).count).toBe(expected);
  });

  test('draws its lake in the west of a card', async () => {
    const card = join((await count('bench', '--png', 'card.png')).folder, 'card.png');
    expect(await blueness(card, 0.2)).toBeGreaterThan((await blueness(card, 0.75)) + 15);
  });

  test('is played as a region', async () => {
    const args = [
      'play',
      '--region',
      'town',
      '--type',
      'bench',
      '--radius',
      '1km',
      '--rounds',
      '1',
      '--json',
    ];
    const { stdout } = await run(args, { env: { PACKS: path('town.pack') }, input: '24\n' });
    expect(JSON.parse(stdout)).toMatchObject({
      place: expect.stringContaining('Seedorf'),
      count: 24,
      guess: 24,
    });
  });
});
