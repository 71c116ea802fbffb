import { closeSync, fsyncSync, mkdirSync, openSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type Database from 'libsql';
import type { Tags } from '../../filter.ts';
import type { LatLon } from '../../geometry.ts';
import type { Coverage } from '../coverage.ts';
import { bandOf, type Meta, type PackPlace, SCHEMA, type Shape, toUnits } from '../format.ts';
import { KEEP_RULE, keptKeys } from '../keep.ts';
import type { Layer } from '../layers.ts';
import { WordList } from '../tag-words.ts';
import { Bundler } from './bundler.ts';
import { Inserter, openScratch } from './database.ts';

const CREDIT = '© OpenStreetMap contributors, ODbL 1.0, https://www.openstreetmap.org/copyright';

export interface PackWriter {
  /** For the caller's own working files. It is removed at the end. */
  folder: string;
  /** Returns false for an object that could not be a type, and skips it. Give each object once. */
  addObject(point: LatLon, tags: Tags): boolean;
  addShape(layer: Layer, shape: Shape): void;
}

export interface Description {
  dataDate?: string;
  coverage: Coverage;
  places: PackPlace[];
}

/** Writes a pack beside `file`, and puts it in that file's place only when it is complete. */
export async function writePack<T extends Description>(
  file: string,
  fill: (writer: PackWriter) => T | Promise<T>,
): Promise<T & { objects: number }> {
  const folder = makeWorkFolder(resolve(file));
  let database: Database.Database | undefined;
  try {
    database = openScratch(join(folder, 'draft'), SCHEMA);
    const objects = new Inserter(database, 'objects', 2);
    const spots = new Inserter(database, 'spots', 6);
    const bundler = new Bundler(database);
    const wordList = new WordList();
    let count = 0;
    const description = await fill({
      folder,
      addObject({ lat, lon }: LatLon, tags: Tags): boolean {
        const keys = keptKeys(tags);
        if (keys.length > 0) objects.add(++count, JSON.stringify(wordList.shorten(tags)));
        for (const key of keys)
          spots.add(key, bandOf(lat), toUnits(lon), count, toUnits(lat), tags[key] as string);
        return keys.length > 0;
      },
      addShape: (layer: Layer, shape: Shape): void => bundler.add(layer, shape),
    });
    const { dataDate, coverage, places } = description;
    const meta: Meta = {
      about: { dataDate, credit: CREDIT, keeps: KEEP_RULE },
      coverage,
      places,
      words: wordList.words,
    };
    const rows = new Inserter(database, 'meta', 2);
    for (const [name, value] of Object.entries(meta)) rows.add(name, JSON.stringify(value));
    for (const table of [objects, spots, bundler, rows]) table.flush();
    database.exec('COMMIT');
    const finished = join(folder, 'finished');
    database.prepare('VACUUM INTO ?').run([finished]);
    const descriptor = openSync(finished, 'r+');
    fsyncSync(descriptor);
    closeSync(descriptor);
    renameSync(finished, file);
    return { ...description, objects: count };
  } finally {
    database?.close();
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Also clears away the folders of earlier builds of this file that were killed outright. */
function makeWorkFolder(file: string): string {
  const parent = dirname(file);
  const prefix = `.${basename(file)}.building-`;
  mkdirSync(parent, { recursive: true });
  for (const name of readdirSync(parent)) {
    const pid = name.startsWith(prefix) ? Number(name.slice(prefix.length)) : 0;
    // In a container every run may have the same process id.
    if (pid > 0 && (pid === process.pid || hasEnded(pid))) rmSync(join(parent, name), { recursive: true });
  }
  const folder = join(parent, prefix + process.pid);
  mkdirSync(folder);
  return folder;
}

function hasEnded(pid: number): boolean {
  try {
    return !process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}
