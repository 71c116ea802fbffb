import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import {
  answerCard,
  BERLIN,
  questionCard,
  readCard,
  scene,
  spreadDots,
  startRenderer,
} from '../../test/cards.ts';
import { PlainError } from '../errors.ts';
import { DEMO_PACK_FILE } from '../osm/pack/reader.ts';
import { packagePath } from '../package.ts';
import { createRenderer } from './renderer.ts';

const ASTANA = scene({ circle: { lat: 51.13, lon: 71.43, radiusM: 2000 }, packFile: DEMO_PACK_FILE });
const question = questionCard(scene());
const answer = answerCard(scene({ dots: spreadDots(BERLIN, 62) }));

const standings = (rows) => ({ heading: { title: 'Final standings', subtitle: '5 rounds' }, rows });
const row = (rank, points, name = 'Ana') => ({ rank, points, name, detail: `${points} points` });
const isGold = (red, green, blue) => red === 0xf7 && green === 0xb5 && blue === 0;

let rig;
let renderer;
let thread;

beforeEach(async () => {
  const started = once(process, 'worker');
  rig = await startRenderer();
  renderer = rig.renderer;
  [thread] = await started;
});

afterEach(async () => {
  vi.useRealTimers();
  await rig.close();
});

function another(changes = {}) {
  const other = createRenderer({ ...rig.config, ...changes }, rig.log);
  onTestFinished(() => other.close());
  return other;
}

const firstRequest = () => vi.waitUntil(() => rig.server.requests.length > 0, { timeout: 60_000 });

/** The fate of a card that is waiting for its tiles when `interrupt` happens. */
function interruptCard(interrupt) {
  rig.server.fault = 'hang';
  return Promise.all([renderer.mapCard(question), firstRequest().then(interrupt)]);
}

/** Whether the note on gaps is in its corner, and how much of the map has the hatching's grey lines. */
async function gapsIn(png) {
  const card = await readCard(png);
  const note = card.find((red, _green, _blue, x, y) => x < 300 && y > 146 && y < 194 && red < 40);
  const lines = card.find((r, g, b, _x, y) => r === 0xc9 && g === 0xce && b === 0xd9 && y < 1032);
  return { noted: note.count > 100, hatched: lines.count > 1500 };
}

describe('cards', () => {
  it('come out the same with and without warming, and need each tile once', async () => {
    await renderer.warm(question.map);
    const asked = await renderer.mapCard(question);
    await renderer.warm(answer.map);
    const answered = await renderer.mapCard(answer);
    const cold = another();
    expect((await cold.mapCard(answer)).equals(answered)).toBe(true);
    expect((await cold.mapCard(question)).equals(asked)).toBe(true);
    const paths = rig.server.requests.map(({ path }) => path);
    expect(paths).toEqual([...new Set(paths)]);
    expect(await gapsIn(asked)).toEqual({ noted: false, hatched: false });
  });

  it('never take the map of a scene that differs in anything shown', async () => {
    const changes = [
      {},
      { dots: spreadDots(BERLIN, 5) },
      { dots: spreadDots(BERLIN, 5, 90) },
      { circle: { ...BERLIN, radiusM: 4000 } },
      { quarter: 0 },
      { units: 'mi' },
      { locale: 'ru' },
      { dataNote: 'data 2020-01-01' },
    ];
    const cards = await Promise.all(changes.map((change) => renderer.mapCard(questionCard(scene(change)))));
    expect(new Set(cards.map((png) => png.toString('base64'))).size).toBe(changes.length);
  });

  it("are drawn from a pack without tiles, and without the tiles' attribution", async () => {
    const png = await renderer.mapCard(questionCard(ASTANA));
    const credited = another({ attribution: '© Acme' });
    expect((await credited.mapCard(questionCard(ASTANA))).equals(png)).toBe(true);
    expect(rig.server.requests).toEqual([]);
    expect((await credited.mapCard(question)).equals(await renderer.mapCard(question))).toBe(false);
  });

  it('keep the longest texts out of the margins', async () => {
    const long = 'W'.repeat(300);
    const heading = { title: long, subtitle: 'ش'.repeat(300), corner: long };
    const cards = [
      await renderer.mapCard({
        ...answerCard(answer.map, [long, '王'.repeat(99), '🎉'.repeat(99)]),
        heading,
      }),
      await renderer.mapCard({ ...answer, results: { count: 0, guesses: [], podium: [], emptyNote: long } }),
      await renderer.standingsCard({ heading, rows: [{ ...row(1, 5, long), detail: long }], footnote: long }),
    ];
    for (const [at, png] of cards.entries()) {
      const isPanel = (y) => y < 132 || y >= (at < 2 ? 1032 : 136);
      const ink = (await readCard(png)).find((red, _green, _blue, _x, y) => red > 60 && isPanel(y));
      expect(ink.left).toBeGreaterThanOrEqual(30);
      expect(ink.right).toBeLessThanOrEqual(870);
      expect(ink.count).toBeGreaterThan(1000);
    }
  });

  it('show standings as bars as long as the points, ten at most', async () => {
    const card = await readCard(
      await renderer.standingsCard(standings([row(1, 4000), row(1, 1000), row(1, 0)])),
    );
    const bar = (at) =>
      card.find((r, g, b, x, y) => isGold(r, g, b) && x > 95 && y === 148 + at * 84 + 63).count;
    expect(bar(0) / bar(1)).toBeCloseTo(4, 1);
    expect(bar(2)).toBe(0);
    const many = Array.from({ length: 50 }, (_, at) => row(at + 1, 0));
    expect((await readCard(await renderer.standingsCard(standings(many)))).height).toBe(card.height + 7 * 84);
  });
});

describe('trouble with tiles', () => {
  it('hatches and names one missing tile, after retrying it', async () => {
    rig.server.fault = ({ x, y }) => (x === 2200 && y === 1343 ? 500 : undefined);
    expect(await gapsIn(await renderer.mapCard(question))).toEqual({ noted: true, hatched: true });
    expect(rig.server.requests.filter(({ status }) => status === 500)).toHaveLength(3);
    expect(rig.logged).toEqual([expect.stringContaining('status 500')]);
  });

  it('serves other cards while a server hangs, and does not wait for it again for the answer', async () => {
    rig.server.fault = 'hang';
    const done = [];
    const slow = renderer.mapCard(question).finally(() => done.push('tiles'));
    await firstRequest();
    await renderer.mapCard(questionCard(ASTANA)).finally(() => done.push('pack'));
    expect(await gapsIn(await slow)).toEqual({ noted: true, hatched: true });
    expect(done).toEqual(['pack', 'tiles']);

    // Had it asked again, this answer would have a map.
    rig.server.fault = undefined;
    expect(await gapsIn(await renderer.mapCard(answer))).toEqual({ noted: true, hatched: true });
  });

  it('draws whole maps when the cache cannot be written', async () => {
    writeFileSync(rig.config.cacheDir, 'a file, not a folder');
    expect(await gapsIn(await renderer.mapCard(question))).toEqual({ noted: false, hatched: false });
    expect(rig.logged).toEqual([expect.stringContaining('without their disk cache')]);
  });
});

describe('the thread', () => {
  it('makes a card before the warming that was asked for earlier', async () => {
    const done = [];
    const maps = Array.from({ length: 13 }, (_, at) => ({ ...ASTANA, dataNote: `map ${at}` }));
    await Promise.all([
      ...maps.slice(1).map((map) => renderer.warm(map).then(() => done.push('warm'))),
      renderer.mapCard(questionCard(maps[0])).then(() => done.push('card')),
    ]);
    expect(done.indexOf('card')).toBeLessThan(6);
  });

  it('passes on a plain error, and goes on', async () => {
    const failed = renderer.mapCard(questionCard({ ...ASTANA, packFile: `${DEMO_PACK_FILE}.gone` }));
    await expect(failed).rejects.toThrow(PlainError);
    expect((await readCard(await renderer.mapCard(question))).width).toBe(900);
  });

  it('rejects waiting calls when it dies, and is replaced', async () => {
    await expect(interruptCard(() => thread.terminate())).rejects.toThrow('The drawing thread ended');
    rig.server.fault = undefined;
    expect(await gapsIn(await renderer.mapCard(answer))).toEqual({ noted: false, hatched: false });
  });

  it('is replaced when it stops answering', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const [stuck, exited] = [renderer.mapCard(question), once(thread, 'exit')];
    vi.advanceTimersByTime(60_000);
    vi.useRealTimers();
    await expect(stuck).rejects.toThrow('took too long');
    await exited;
    expect((await readCard(await renderer.mapCard(question))).width).toBe(900);
  });

  it('rejects waiting and later calls once closed', async () => {
    await expect(interruptCard(() => renderer.close())).rejects.toThrow('closed');
    await expect(renderer.warm(question.map)).rejects.toThrow('closed');
  });

  it('keeps a process alive for a card, and no longer', async () => {
    const script = `import { createRenderer } from '${pathToFileURL(packagePath('dist/render/renderer.js'))}';
      const renderer = createRenderer(${JSON.stringify(rig.config)}, console);
      renderer.mapCard(${JSON.stringify(question)}).then((png) => console.log(png.toString('latin1', 1, 4)));`;
    const output = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', script]);
    expect(output).toEqual({ stdout: 'PNG\n', stderr: '' });
  });
});
