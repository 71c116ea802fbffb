// The drawing thread, which renderer.ts starts.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { messageOf, PlainError } from '../errors.ts';
import type { Log } from '../log.ts';
import type { MapCard, MapScene, StandingsCard } from './cards.ts';
import { headingPanel, resultsPanel, standingsPanels } from './draw/panels.ts';
import { Maps } from './maps.ts';
import { THEME_PALETTE } from './picture/palette.ts';
import { joinStrips, type Strip, toStrip } from './picture/png.ts';

export type Job = { warm: MapScene } | { mapCard: MapCard } | { standingsCard: StandingsCard };

export type Call = { id: number; job: Job } | 'close';

export type Reply =
  { id: number; png?: Uint8Array } | { id: number; failure: string; isPlain: boolean } | { warning: string };

const port = parentPort as MessagePort;
const reply = (message: Reply): void => port.postMessage(message);
const log: Pick<Log, 'warn'> = { warn: (warning: unknown) => reply({ warning: String(warning) }) };
const maps = new Maps(workerData, log);

function panelStrip(pixels: Uint32Array): Strip {
  return toStrip(THEME_PALETTE.toRows(pixels));
}

async function mapCard({ heading, map, results }: MapCard): Promise<Buffer> {
  const { strip, colours } = await maps.forCard(map);
  const below = results ? [panelStrip(resultsPanel(results, map.locale))] : [];
  return joinStrips([panelStrip(headingPanel(heading)), strip, ...below], colours);
}

function standingsCard(card: StandingsCard): Buffer {
  const panels = [headingPanel(card.heading), ...standingsPanels(card)];
  return joinStrips(panels.map(panelStrip), THEME_PALETTE.colours);
}

async function run(job: Job): Promise<Buffer | undefined> {
  if ('mapCard' in job) return mapCard(job.mapCard);
  if ('standingsCard' in job) return standingsCard(job.standingsCard);
  await maps.warm(job.warm);
  return undefined;
}

port.on('message', (call: Call) => {
  // In a thread, exit() ends only the thread.
  if (call === 'close') return void maps.close(() => process.exit());
  const { id, job } = call;
  run(job).then(
    (png) => reply({ id, png }),
    (error) => reply({ id, failure: messageOf(error), isPlain: error instanceof PlainError }),
  );
});
