import { PERIODS } from '../../game/calendar.ts';
import { InputError } from '../../text/language.ts';
import { lines } from '../../text/rich.ts';
import { isWord } from '../settings/choices.ts';
import { fitList, rankMark } from '../wording.ts';
import type { Command } from './command.ts';

export const topCommand: Command = {
  name: 'top',
  options: [{ name: 'period', kind: 'text', choices: [...PERIODS] }],
  isPublic: true,

  parse: (text) => ({ period: text.trim() }),

  async run({ host, visit: { channel, player }, settings, reader }, options) {
    const period = PERIODS.find((name) => isWord(`words.${name}`, options.period || 'all'));
    if (!period) throw new InputError('usage.top');
    const { rows, size, own } = await host.ledger.leaderboard(channel, period, settings.timezone, player?.id);
    const title = reader.rich(`top.${period}`);
    if (size === 0) return { text: lines(title, reader.rich('top.empty')) };
    const ranking = rows.map(({ rank, name, points }) => [
      `${rankMark(rank)} `,
      ...reader.rich('post.standing', { name, points }),
    ]);
    const standing =
      player && reader.rich(own ? 'top.own' : 'top.unranked', { name: player.name, size, ...own });
    return {
      text: lines(
        title,
        fitList(ranking, reader, { characters: 1500, total: size }),
        standing && '',
        standing,
      ),
    };
  },
};
