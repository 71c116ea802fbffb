import { createHash, randomUUID } from 'node:crypto';
import {
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  unlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { crc32 } from 'node:zlib';
import { messageOf } from '../errors.ts';
import type { Log } from '../log.ts';

/** Each format has a folder of its own, so a release never reads or removes another's files. */
const FORMAT = 'v1';

/** The folder is trimmed to leave this share free, and looked at again once that much has been written. */
const HEADROOM = 0.1;

/** For what may fail without harm, as when another process has just removed the file. */
function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/**
 * Values in files, of which the least recently used go first. Processes may share the folder.
 * It never fails: what cannot be read is a miss, and what cannot be written is not kept.
 * It is synchronous: in the drawing thread, each awaited step would queue behind a whole map.
 */
export class DiskCache<Value> {
  readonly #folder: string;
  readonly #limit: number;
  readonly #log: Pick<Log, 'warn'>;
  #writtenSinceTrim = Infinity;
  #failing = false;

  constructor(folder: string, limitBytes: number, log: Pick<Log, 'warn'>) {
    this.#folder = join(folder, FORMAT);
    this.#limit = limitBytes;
    this.#log = log;
  }

  get(key: string): Value | undefined {
    const file = this.#fileFor(key);
    return attempt(() => {
      const bytes = readFileSync(file);
      if (bytes.readUInt32BE(0) !== crc32(bytes.subarray(4))) return undefined;
      attempt(() => utimesSync(file, new Date(), new Date()));
      return deserialize(bytes.subarray(4));
    });
  }

  set(key: string, value: Value): void {
    const bytes = Buffer.concat([Buffer.alloc(4), serialize(value)]);
    if (bytes.length > this.#limit) return;
    bytes.writeUInt32BE(crc32(bytes.subarray(4)));
    const draft = join(this.#folder, `${randomUUID()}.draft`);
    try {
      mkdirSync(this.#folder, { recursive: true });
      this.#writtenSinceTrim += bytes.length;
      if (this.#writtenSinceTrim > this.#limit * HEADROOM) {
        this.#writtenSinceTrim = 0;
        this.#trimTo(this.#limit * (1 - HEADROOM) - bytes.length);
      }
      writeFileSync(draft, bytes);
      renameSync(draft, this.#fileFor(key));
      this.#failing = false;
    } catch (error) {
      attempt(() => unlinkSync(draft));
      if (!this.#failing) this.#log.warn(`Maps are drawn without their disk cache: ${messageOf(error)}`);
      this.#failing = true;
    }
  }

  delete(key: string): void {
    attempt(() => unlinkSync(this.#fileFor(key)));
  }

  #fileFor(key: string): string {
    return join(this.#folder, createHash('sha256').update(key).digest('hex').slice(0, 32));
  }

  #trimTo(bytes: number): void {
    const files = readdirSync(this.#folder).flatMap((name) => {
      const file = join(this.#folder, name);
      const found = attempt(() => statSync(file));
      return found ? { file, size: found.size, used: found.mtimeMs } : [];
    });
    let kept = 0;
    for (const { file, size } of files.sort((a, b) => b.used - a.used)) {
      kept += size;
      if (kept > bytes) attempt(() => unlinkSync(file));
    }
  }
}
