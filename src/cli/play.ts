import { accessSync, constants, mkdirSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { memoryBackend, openStore } from '../backend/open.ts';
import { requireQuestions, withSettings } from '../bots/settings/change.ts';
import { readFields } from '../bots/settings/fields.ts';
import { TERMINAL, TerminalGame } from '../bots/terminal/game.ts';
import { TerminalOutlet } from '../bots/terminal/outlet.ts';
import type { Config } from '../config.ts';
import { messageOf, PlainError } from '../errors.ts';
import { matchRules, withDefaults } from '../game/settings.ts';
import { Bank } from '../host/bank/bank.ts';
import { createHost } from '../host/host.ts';
import { QuestionFinder } from '../host/questions/finder.ts';
import { planFor } from '../host/setups.ts';
import { startWorker } from '../host/worker.ts';
import { createLog } from '../log.ts';
import { openAtlas } from '../osm/places/atlas.ts';
import { createRenderer } from '../render/renderer.ts';
import { language } from '../text/language.ts';

interface PlayOptions {
  rounds?: number;
  region?: string;
  type?: string;
  radius?: string;
  seed?: string;
  language?: string;
  out?: string;
  json?: boolean;
}

export async function run(config: Config, options: PlayOptions): Promise<void> {
  const log = createLog(config.logLevel === 'debug' ? 'debug' : 'silent', config.secrets, process.stderr);
  // First, so that its thread loads while this one goes on.
  const renderer = createRenderer(config.tiles, log);
  const atlas = openAtlas(config);
  const defaults = { ...config.defaults, regions: ['demo'], pauseSeconds: 0 };
  const visit = { channel: TERMINAL };
  const texts = {
    regions: options.region,
    types: options.type,
    radius: options.radius,
    language: options.language,
  };
  const chosen = readFields(texts, withSettings({ atlas, visit }, withDefaults({}, defaults)));
  const settings = withDefaults({ ...chosen, rounds: options.rounds }, defaults);
  const plan = planFor({ settings, places: [] });

  // The match lives in memory, so that it can run beside `serve`. The bank and its budget are the shared ones.
  const backend = await memoryBackend(log);
  const needsOverpass = plan.regions.some((id) => atlas.get(id)?.kind !== 'pack');
  const bankStore = needsOverpass ? await openStore(config, log) : backend.store;
  const host = createHost(backend, defaults, log);
  const bank = new Bank(bankStore, config.overpass, log);
  try {
    const finder = new QuestionFinder(atlas, bank);
    requireQuestions({ finder }, plan);
    const isJson = options.json ?? false;
    const outlet = new TerminalOutlet(
      isJson ? process.stderr : process.stdout,
      cardFolder(options.out),
      language(settings.language),
    );
    const game = new TerminalGame({ matches: host.matches, outlet, renderer, atlas, log, isJson });
    const worker = await startWorker(host, { finder, stage: game, log });
    await game
      .play(matchRules(settings, defaults, true), plan, options.seed)
      .finally(() => worker.stop(2000));
  } finally {
    await renderer.close();
    await bank.close();
    if (needsOverpass) await bankStore.close();
    await backend.store.close();
    atlas.close();
  }
}

function cardFolder(wanted: string | undefined): string {
  try {
    if (wanted === undefined) return mkdtempSync(join(tmpdir(), 'roundabout-'));
    mkdirSync(wanted, { recursive: true });
    accessSync(wanted, constants.W_OK);
    return resolve(wanted);
  } catch (error) {
    throw new PlainError(
      `Cards cannot be saved there (${messageOf(error)}). Choose another folder with --out.`,
    );
  }
}
