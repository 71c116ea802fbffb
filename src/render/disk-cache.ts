import { createHash, randomUUID } from 'node:crypto';
import { mkdir, readdir, readFile, rename, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { crc32 } from 'node:zlib';
import { messageOf } from '../errors.ts';
import type { Log } from '../log.ts';

/** Each format has a folder of its own, so a release never reads or removes another's files. */
const FORMAT = 'v1';

/** The folder is trimmed to leave this share free, and looked at again once that much has been written. */
const HEADROOM = 0.1;

const ignore = (): undefined => undefined;

/**
 * Values in files, of which the least recently used go first. Processes may share the folder.
 * It never fails: what cannot be read is a miss, and what cannot be written is not kept.
 */
export class DiskCache<Value> {
  readonly #folder: string;
  readonly #limit: number;
  readonly #log: Pick<Log, 'warn'>;
  #writtenSinceTrim = Infinity;
  #writing: Promise<void> = Promise.resolve();
  #failing = false;

  constructor(folder: string, limitBytes: number, log: Pick<Log, 'warn'>) {
    this.#folder = join(folder, FORMAT);
    this.#limit = limitBytes;
    this.#log = log;
  }

  async get(key: string): Promise<Value | undefined> {
    const file = this.#fileFor(key);
    try {
      const bytes = await readFile(file);
      if (bytes.readUInt32BE(0) !== crc32(bytes.subarray(4))) return undefined;
      void utimes(file, new Date(), new Date()).catch(ignore);
      return deserialize(bytes.subarray(4));
    } catch {
      return undefined;
    }
  }

  set(key: string, value: Value): Promise<void> {
    const bytes = Buffer.concat([Buffer.alloc(4), serialize(value)]);
    bytes.writeUInt32BE(crc32(bytes.subarray(4)));
    // One at a time, so that a burst cannot outrun the trimming.
    this.#writing = this.#writing.then(() => this.#write(this.#fileFor(key), bytes));
    return this.#writing;
  }

  async delete(key: string): Promise<void> {
    await rm(this.#fileFor(key)).catch(ignore);
  }

  #fileFor(key: string): string {
    return join(this.#folder, createHash('sha256').update(key).digest('hex').slice(0, 32));
  }

  async #write(file: string, bytes: Buffer): Promise<void> {
    if (bytes.length > this.#limit) return;
    const draft = `${file}.${randomUUID()}`;
    try {
      await mkdir(this.#folder, { recursive: true });
      this.#writtenSinceTrim += bytes.length;
      if (this.#writtenSinceTrim > this.#limit * HEADROOM) {
        this.#writtenSinceTrim = 0;
        await this.#trimTo(this.#limit * (1 - HEADROOM) - bytes.length);
      }
      await writeFile(draft, bytes);
      await rename(draft, file);
      this.#failing = false;
    } catch (error) {
      await rm(draft).catch(ignore);
      if (!this.#failing) this.#log.warn(`Maps are drawn without their disk cache: ${messageOf(error)}`);
      this.#failing = true;
    }
  }

  async #trimTo(bytes: number): Promise<void> {
    const files: { file: string; size: number; used: number }[] = [];
    for (const name of await readdir(this.#folder)) {
      const file = join(this.#folder, name);
      // Another process may be trimming too.
      const found = await stat(file).catch(ignore);
      if (found) files.push({ file, size: found.size, used: found.mtimeMs });
    }
    let kept = 0;
    for (const { file, size } of files.sort((a, b) => b.used - a.used)) {
      kept += size;
      if (kept > bytes) await rm(file).catch(ignore);
    }
  }
}
