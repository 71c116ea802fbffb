import { expect, it } from 'vitest';
import { channel, Palette } from './palette.ts';
import { chooseColours } from './quantise.ts';

it('keeps the exact colours of a flat picture, even a rare one', () => {
  const pixels = new Uint32Array(90_000).fill(0xffe9eff2).fill(0xffdfd3aa, 0, 20).fill(0xffb4e6c8, 500, 9000);
  expect(chooseColours(pixels, 64).sort()).toEqual([0xe9eff2, 0xdfd3aa, 0xb4e6c8].sort());
});

it('stays near every colour of a smooth picture with the number of colours allowed', () => {
  const pixels = Uint32Array.from({ length: 65_536 }, (_, at) => 0xff800000 | at);
  const palette = new Palette(chooseColours(pixels, 64));
  const error = (pixel) => {
    const chosen = palette.colours[palette.nearest(pixel)];
    return Math.max(...[0, 1, 2].map((which) => Math.abs(channel(chosen, which) - channel(pixel, which))));
  };
  expect(palette.colours).toHaveLength(64);
  expect(pixels.reduce((worst, pixel) => Math.max(worst, error(pixel)), 0)).toBeLessThan(28);
});
