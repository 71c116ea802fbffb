import type { InlineKeyboardButton, InlineKeyboardMarkup } from 'grammy/types';
import type { ActionButton, GuessButton, Menu, Message, Ticket } from '../messages.ts';

/** About as many characters as a phone shows in one row of buttons. */
const ROW_WIDTH = 40;

/** Without `botName`, Guess buttons are left out. */
export function toKeyboard(message: Message, botName?: string): InlineKeyboardMarkup | undefined {
  const toButtons = (button: ActionButton | GuessButton): InlineKeyboardButton[] => {
    if ('action' in button)
      return [{ text: button.label, callback_data: button.action, style: button.emphasis }];
    return botName ? [{ text: button.label, url: `https://t.me/${botName}?start=${button.ticket}` }] : [];
  };
  const rows = [
    ...(message.menu ? toGrid(message.menu) : []),
    ...(message.buttons ?? []).map((row) => row.flatMap(toButtons)),
  ].filter((row) => row.length > 0);
  return rows.length > 0 ? { inline_keyboard: rows } : undefined;
}

/** The ticket in a message's Guess button. */
export function ticketIn(keyboard: InlineKeyboardMarkup | undefined): Ticket | undefined {
  const link = keyboard?.inline_keyboard.flat().find((button) => 'url' in button);
  return link && 'url' in link ? /\?start=(\w+)$/.exec(link.url)?.[1] : undefined;
}

function toGrid({ options }: Menu): InlineKeyboardButton[][] {
  // Room for the tick is always kept, so that the grid holds still while options are ticked.
  const widest = Math.max(...options.map((option) => option.label.length)) + 2;
  const columns = Math.min(4, Math.max(widest > 28 ? 1 : 2, Math.floor(ROW_WIDTH / widest)));
  const buttons = options.map(({ label, action, checked }) => ({
    text: checked ? `✓ ${label}` : label,
    callback_data: action,
  }));
  return Array.from({ length: Math.ceil(buttons.length / columns) }, (_, row) =>
    buttons.slice(row * columns, (row + 1) * columns),
  );
}
