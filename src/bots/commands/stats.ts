import { summarise } from '../../game/record.ts';
import { typeName } from '../../osm/types/book.ts';
import { lines } from '../../text/rich.ts';
import { type Command, requirePlayer, say } from './command.ts';

export const statsCommand: Command = {
  name: 'stats',
  options: [],

  async run(context) {
    const { host, visit, reader } = context;
    const { id, name } = requirePlayer(context);
    const [record] = await host.ledger.records(visit.channel, [id]);
    if (!record) return say(context, 'stats.empty');
    const summary = summarise(record, await host.ledger.lastDaily(visit.channel));
    const text = lines(
      reader.rich('stats.title', { name }),
      reader.rich('stats.rounds', { rounds: record.rounds, wins: record.wins }),
      reader.rich('stats.miss', { percent: summary.typicalMissPercent, leaning: summary.leaning }),
      reader.rich('stats.best', {
        type: typeName(summary.bestType, reader).plural,
      }),
      reader.rich('stats.streak', { streak: record.winStreak, best: record.bestWinStreak }),
      record.daily && reader.rich('stats.daily', { streak: summary.dailyStreak, best: record.daily.best }),
    );
    return { text };
  },
};
