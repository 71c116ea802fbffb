import { addDays, lastDayReaching, localTime } from '../../game/calendar.ts';
import { summarise } from '../../game/record.ts';
import { typeName } from '../../osm/types/book.ts';
import { lines } from '../../text/rich.ts';
import { type Command, type Context, requirePlayer, say } from './command.ts';

export const statsCommand: Command = {
  name: 'stats',
  options: [],

  async run(context) {
    const { host, visit, reader } = context;
    const { id, name } = requirePlayer(context);
    const [record] = await host.ledger.records(visit.channel, [id]);
    if (!record) return say(context, 'stats.empty');
    const summary = summarise(record, await lastClosedDay(context));
    const text = lines(
      reader.rich('stats.title', { name }),
      reader.rich('stats.rounds', { rounds: record.rounds, wins: record.wins }),
      reader.rich('stats.miss', { percent: summary.typicalMissPercent, leaning: summary.leaning }),
      reader.rich('stats.best', {
        type: typeName({ ...summary.bestType, filter: [], category: '' }, reader).plural,
      }),
      reader.rich('stats.streak', { streak: record.winStreak, best: record.bestWinStreak }),
      record.daily && reader.rich('stats.daily', { streak: summary.dailyStreak, best: record.daily.best }),
    );
    return { text };
  },
};

/** A daily streak lives on while the latest question is still open. */
async function lastClosedDay({ host, visit: { channel }, settings }: Context): Promise<string> {
  const daily = await host.dailies.get(channel);
  if (!daily) return addDays(localTime(Date.now(), settings.timezone).day, -1);
  const latest = lastDayReaching(daily.time, daily.timeZone, Date.now());
  const isOpen = (await host.matches.inChat(channel)).some(({ day, ending }) => day === latest && !ending);
  return isOpen ? addDays(latest, -1) : latest;
}
