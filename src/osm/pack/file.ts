import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import Database from 'libsql';
import { messageOf, PlainError } from '../../errors.ts';
import { APPLICATION_ID, FORMAT_VERSION } from './format.ts';

const HOW_TO_BUILD = 'roundabout pack build EXTRACT -o FILE';

const SQLITE_HEADER = {
  bytes: 100,
  magic: 'SQLite format 3\0',
  pageSize: 16,
  pages: 28,
  version: 60,
  id: 68,
};

export function damagedPack(file: string, cause: string): PlainError {
  return new PlainError(
    `The pack ${file} is damaged (${cause}). Copy it again, or rebuild it: ${HOW_TO_BUILD}`,
  );
}

function readHeader(file: string): { header: Buffer; size: number } {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    const header = Buffer.alloc(SQLITE_HEADER.bytes);
    readSync(descriptor, header);
    return { header, size: fstatSync(descriptor).size };
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT')
      throw new PlainError(`There is no pack at ${file}. Check the path, or build one: ${HOW_TO_BUILD}`);
    if (code === 'EISDIR') throw new PlainError(`${file} is a folder. Name the pack's file.`);
    throw new PlainError(`Cannot read the pack ${file}: ${messageOf(error)}`);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** The header is checked before SQLite sees the file, which would create a missing one. */
export function openPackFile(file: string): Database.Database {
  const { header, size } = readHeader(file);
  const { magic, id, version, pageSize, pages } = SQLITE_HEADER;
  if (!header.toString('latin1').startsWith(magic) || header.readInt32BE(id) !== APPLICATION_ID)
    throw new PlainError(`${file} is not a Roundabout pack. Build one from an OSM extract: ${HOW_TO_BUILD}`);
  const format = header.readInt32BE(version);
  if (format > FORMAT_VERSION) {
    throw new PlainError(
      `The pack ${file} has format ${format}, newer than this version reads (${FORMAT_VERSION}). Update Roundabout, or rebuild the pack.`,
    );
  }
  const expected = header.readUInt16BE(pageSize) * header.readUInt32BE(pages);
  if (size < expected) throw damagedPack(file, `it is cut short, at ${size} of ${expected} bytes`);
  // `immutable` takes no locks and makes no journal, so a read-only folder is fine.
  return new Database(`${pathToFileURL(file)}?mode=ro&immutable=1`);
}
