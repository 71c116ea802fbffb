import { InputError } from '../../text/language.ts';
import { NameIndex } from '../../text/names.ts';
import type { Suggestion } from '../commands/command.ts';

export const COMMON_ZONES = (
  'UTC Europe/London Europe/Berlin Europe/Helsinki Europe/Moscow Africa/Lagos Asia/Dubai Asia/Kolkata Asia/Singapore ' +
  'Asia/Tokyo Australia/Sydney Pacific/Auckland America/Los_Angeles America/Chicago America/New_York America/Sao_Paulo'
).split(' ');

/** Whoever says EST means New York's clocks, in summer too. Those with several meanings, like IST and CST, are left out. */
const ABBREVIATIONS: Record<string, string[]> = {
  UTC: ['GMT'],
  'Europe/Berlin': ['CET', 'CEST', 'MEZ', 'MESZ'],
  'America/New_York': ['ET', 'EST', 'EDT'],
  'America/Los_Angeles': ['PT', 'PST', 'PDT'],
};

let index: NameIndex<string> | undefined;

function zones(): NameIndex<string> {
  index ??= new NameIndex([...COMMON_ZONES, ...Intl.supportedValuesOf('timeZone')], (zone) => [
    zone,
    zone.replace(/.*\//, ''),
    ...(ABBREVIATIONS[zone] ?? []),
  ]);
  return index;
}

/** An IANA name, its city, or a common abbreviation. */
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
