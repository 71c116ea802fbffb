import { CELLS, cellOf, channel, fromChannels, type Rgb } from './palette.ts';

interface Sample {
  colour: Rgb;
  weight: number;
}

interface Group {
  samples: Sample[];
  mean: Rgb;
  /** The channel in which its colours differ most, and by how much. */
  widest: number;
  spread: number;
}

/** Every seventh pixel is plenty, and as the width is no multiple of seven, every column is met. */
const STRIDE = 7;

function sample(pixels: Uint32Array): Sample[] {
  const counts = new Uint32Array(CELLS);
  const [leaders, leads] = [new Int32Array(CELLS), new Int32Array(CELLS)];
  for (let at = 0; at < pixels.length; at += STRIDE) {
    const colour = (pixels[at] as Rgb) & 0xffffff;
    const cell = cellOf(colour);
    (counts[cell] as number)++;
    // A majority vote in each cell, so that a flat area keeps its exact colour.
    if (leads[cell] === 0) leaders[cell] = colour;
    (leads[cell] as number) += leaders[cell] === colour ? 1 : -1;
  }
  const samples: Sample[] = [];
  for (let cell = 0; cell < CELLS; cell++) {
    // Damped, or a small lake would lose its blue to one more shade of a large town's grey.
    if (counts[cell])
      samples.push({ colour: leaders[cell] as Rgb, weight: (counts[cell] as number) ** 0.75 });
  }
  return samples;
}

function groupOf(samples: Sample[]): Group {
  const moments = [0, 1, 2].map((which) => {
    let [total, sum, squares] = [0, 0, 0];
    for (const { colour, weight } of samples) {
      const value = channel(colour, which);
      total += weight;
      sum += weight * value;
      squares += weight * value * value;
    }
    return { mean: sum / total, spread: squares - (sum * sum) / total };
  });
  const spreads = moments.map(({ spread }) => spread);
  const spread = Math.max(...spreads);
  const mean = fromChannels((which) => moments[which]?.mean ?? 0);
  return { samples, mean, widest: spreads.indexOf(spread), spread };
}

/** At most `wanted` colours that stand for a picture's. The most varied group is split until there are enough. */
export function chooseColours(pixels: Uint32Array, wanted: number): Rgb[] {
  const groups = [groupOf(sample(pixels))];
  while (groups.length < wanted) {
    const worst = groups.reduce((a, b) => (b.spread > a.spread ? b : a));
    const { samples, mean, widest } = worst;
    const halves = [-1, 1].map((side) =>
      samples.filter(({ colour }) => side * (channel(colour, widest) - channel(mean, widest) - 0.5) > 0),
    );
    if (worst.spread < 1) break;
    if (halves.some((half) => half.length === 0)) worst.spread = 0;
    else groups.splice(groups.indexOf(worst), 1, ...halves.map(groupOf));
  }
  return groups.map(({ mean }) => mean);
}
