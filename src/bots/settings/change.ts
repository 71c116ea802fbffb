import { isDeepStrictEqual } from 'node:util';
import type { Chat } from '../../game/channel.ts';
import type { Plan } from '../../game/question.ts';
import { OWN_REGION, type Settings } from '../../game/settings.ts';
import { planFor, type Setup, type SetupChange } from '../../host/setups.ts';
import { TypeBook } from '../../osm/types/book.ts';
import { InputError, language } from '../../text/language.ts';
import { lines, type Rich } from '../../text/rich.ts';
import type { Context, Services } from '../commands/command.ts';
import { fitList } from '../wording.ts';
import { type FieldName, field } from './fields.ts';

export function withSettings<Base extends { visit: { channel: Chat } }>(
  base: Base,
  settings: Settings,
): Base & Pick<Context, 'settings' | 'reader' | 'book'> {
  return {
    ...base,
    settings,
    reader: language(settings.language, base.visit.channel.platform),
    book: new TypeBook(settings.ownTypes),
  };
}

export function requireQuestions({ finder }: Pick<Services, 'finder'>, plan: Plan): void {
  if (plan.regions.includes(OWN_REGION) && plan.ownPlaces.length === 0)
    throw new InputError('refusal.noOwnPlaces');
  if (!finder.canAsk(plan)) throw new InputError('refusal.nothingToAsk');
}

/** Saves a change unless it leaves nothing to ask. Returns the context as it is afterwards. */
export async function changeSetup(
  context: Context,
  decide: (context: Context, setup: Setup) => SetupChange,
): Promise<Context> {
  const { settings } = await context.host.setups.change(
    context.visit.channel,
    (setup) => decide(withSettings(context, setup.settings), setup),
    (after, before) => {
      // A chat whose pack has gone can still change its timer or language.
      const plan = planFor(after);
      if (!isDeepStrictEqual(plan, planFor(before))) requireQuestions(context, plan);
    },
  );
  const { dailies } = context.host;
  const daily = await dailies.get(context.visit.channel);
  if (daily && daily.timeZone !== settings.timezone)
    await dailies.set(daily.channel, daily.time, settings.timezone);
  return withSettings(context, settings);
}

/** Only Discord can show a channel's or a role's name from its id. */
export function mentions(name: FieldName, { settings, reader, visit }: Context): Rich | undefined {
  const ids = name === 'channels' || name === 'role' ? [settings[name] ?? []].flat() : [];
  if (ids.length === 0 || visit.channel.platform !== 'discord') return undefined;
  const spans = ids.map((id): Rich => [{ mention: name === 'role' ? 'role' : 'channel', id, label: id }]);
  return fitList(spans, reader, { characters: 200, separator: ', ' });
}

export function showFields(names: FieldName[], context: Context): Rich {
  const { reader, settings } = context;
  return lines(
    ...names.map((name) => [
      `${reader.text(`setting.${name}`)}: `,
      ...(mentions(name, context) ?? [{ bold: field(name).show(settings[name], context) }]),
    ]),
  );
}
