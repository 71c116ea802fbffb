import { InputError, type Language } from '../../text/language.ts';
import type { Rich } from '../../text/rich.ts';
import { mentions } from '../settings/change.ts';
import type { Context } from './command.ts';

/** Refuses where a question could not be posted, or should not. */
export function requirePlayableChannel(context: Context): void {
  const { visit, settings, reader } = context;
  const { channels } = settings;
  const isAllowed =
    channels.length === 0 ||
    [visit.channel.channelId, visit.parentChannelId].some((id) => id !== undefined && channels.includes(id));
  if (!isAllowed && !visit.channel.isPrivate) {
    throw new InputError('refusal.channel', { example: mentions('channels', context)?.[0] ?? '' });
  }
  if (visit.lacks?.canPost === false) {
    throw new InputError('refusal.permissions', {
      names: reader.list(visit.lacks.permissions.map((key) => reader.text(key))),
    });
  }
}

export function lackingNote(permissions: string[], reader: Language): Rich | false {
  return (
    permissions.length > 0 &&
    reader.rich('note.permissions', { names: reader.list(permissions.map((key) => reader.text(key))) })
  );
}
