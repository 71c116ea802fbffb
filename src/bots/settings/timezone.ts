import { InputError } from '../../text/language.ts';
import { NameIndex } from '../../text/names.ts';
import type { Suggestion } from '../commands/command.ts';

let index: NameIndex<string> | undefined;

function zones(): NameIndex<string> {
  index ??= new NameIndex(['UTC', ...Intl.supportedValuesOf('timeZone')], (zone) => [
    zone,
    zone.replace(/.*\//, ''),
  ]);
  return index;
}

/** An IANA name, or its city. Abbreviations are refused: EST would not follow daylight saving, and IST is three zones. */
export function readTimeZone(text: string): string {
  const name = text.trim().slice(0, 60);
  const zone = zones().find(name) ?? (name.includes('/') && isAlias(name) ? name : undefined);
  if (zone) return zone;
  throw new InputError('refusal.timezone', { name, nearest: zones().nearest(name) as string });
}

/** The list has one name for each zone, and not always today's: Asia/Calcutta, but not Asia/Kolkata. */
function isAlias(name: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat('en', { timeZone: name }));
  } catch {
    return false;
  }
}

export function completeTimeZone(typed: string): Suggestion[] {
  return zones()
    .search(typed, 25)
    .map((zone) => ({ name: zone, value: zone }));
}
