import { lines } from '../../text/rich.ts';
import type { Command } from './command.ts';

export const helpCommand: Command = {
  name: 'help',
  options: [],

  async run({ reader, settings, visit: { channel } }) {
    const how = channel.isPrivate ? 'private' : settings.secret ? 'secret' : 'open';
    const text = lines(
      reader.rich('help.game'),
      reader.rich(`help.guess.${how}`),
      reader.rich(`help.scoring.${settings.scoring}`),
      '',
      reader.rich('help.commands'),
      '',
      reader.rich('help.moderators'),
      '',
      reader.rich('help.credit'),
    );
    return { text };
  },
};
