import { MAX_IMPORT_BYTES } from '../../osm/places/import.ts';
import { InputError } from '../../text/language.ts';
import type { Attachment } from '../platform.ts';

export const CLOCK_TIME = /^([01]\d|2[0-3]):[0-5]\d$/;

/** HH:MM, from 18:00, 18.30, 7 or 6pm. */
export function readClockTime(text: string): string {
  const [, hour, minute = '00', half] =
    /^(\d{1,2})(?:[:.h](\d\d))? ?(am|pm|h|uhr)?$/.exec(
      text
        .trim()
        .toLowerCase()
        .replace(/([ap])\.m\.?/, '$1m'),
    ) ?? [];
  const isTwelveHour = (half === 'am' || half === 'pm') && Number(hour) <= 12;
  const hours = isTwelveHour ? (Number(hour) % 12) + (half === 'pm' ? 12 : 0) : Number(hour);
  const time = `${String(hours).padStart(2, '0')}:${minute}`;
  if (!CLOCK_TIME.test(time)) throw new InputError('usage.daily');
  return time;
}

/** A file that says it is too large is refused unread. */
export function download(attachment: Attachment | undefined, usage: string): Promise<Uint8Array> {
  if (!attachment) throw new InputError(usage);
  if (attachment.size > MAX_IMPORT_BYTES) throw new InputError('refusal.fileSize');
  return attachment.download(MAX_IMPORT_BYTES);
}
