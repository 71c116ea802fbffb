import { readFileSync } from 'node:fs';
import { messageOf, PlainError } from '../errors.ts';
import { decodeText } from './decode.ts';
import { InputError } from './language.ts';

const STRING_OR_COMMENT = /"[^"\\]*(?:\\.[^"\\]*)*"?|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/g;
const STRING_OR_LAST_COMMA = /"[^"\\]*(?:\\.[^"\\]*)*"?|,(?=\s*[\]}])/g;

/** JSON as people edit it: comments and trailing commas are passed over. */
export function parseJson(text: string): unknown {
  const blank = (found: string): string => (found.startsWith('"') ? found : found.replace(/[^\n]/g, ' '));
  try {
    return JSON.parse(text);
  } catch {
    // Blanking keeps every position, so an error below still names the right line.
    const strict = text.replace(STRING_OR_COMMENT, blank).replace(STRING_OR_LAST_COMMA, blank);
    try {
      return JSON.parse(strict);
    } catch (error) {
      throw new InputError('fileError.json', {
        line: strict.slice(0, faultAt(strict, error)).split('\n').length,
      });
    }
  }
}

function faultAt(text: string, error: unknown): number {
  const position = /at position (\d+)/.exec(messageOf(error))?.[1];
  if (position) return Number(position);
  // For an unexpected token, V8 quotes ten characters on either side and gives no position.
  const excerpt = /, (\.\.\.)?"([\s\S]*)"(?:\.\.\.)? is not valid JSON$/.exec(messageOf(error));
  if (!excerpt) return text.trimEnd().length;
  return excerpt[1] ? text.indexOf(excerpt[2] as string) + 10 : 0;
}

/** Reads one of the product's data files. Whatever is wrong with it, the message names the file. */
export function readDataFile<T>(file: string, read: (text: string) => T): T {
  try {
    return read(decodeText(readFileSync(file)));
  } catch (error) {
    throw new PlainError(`Cannot read ${file}: ${messageOf(error)}`);
  }
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
