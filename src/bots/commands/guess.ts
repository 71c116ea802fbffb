import { takeGuess } from '../guesses.ts';
import type { Command } from './command.ts';

export const guessCommand: Command = {
  name: 'guess',
  options: [{ name: 'number', kind: 'text', required: true }],

  parse: (text) => ({ number: text }),

  async run(context, { number = '' }) {
    return (await takeGuess(context, { via: 'command', text: number })).reply;
  },
};
