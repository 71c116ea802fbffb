import { plain, type Rich, type Span } from '../../text/rich.ts';

const MAX_CONTENT = 2000;

/** Cuts to at most `most` UTF-16 units, between characters. */
export function clip(text: string, most: number): string {
  return text.length <= most ? text : `${text.slice(0, most - 1).replace(/\p{Surrogate}$/u, '')}…`;
}

/** Discord's markdown for the text, within a message's length. Links give way first, then the end is cut. */
export function toMarkdown(text: Rich): string {
  const whole = render(text);
  if (whole.length <= MAX_CONTENT) return whole;
  const unlinked = text.map((span) => (typeof span !== 'string' && 'link' in span ? span.label : span));
  let [fits, tooMany] = [0, plain(unlinked).length + 1];
  while (tooMany - fits > 1) {
    const middle = Math.floor((fits + tooMany) / 2);
    if (render(opening(unlinked, middle)).length <= MAX_CONTENT) fits = middle;
    else tooMany = middle;
  }
  return render(opening(unlinked, fits));
}

/** The first `length` characters that a reader sees. The span that is cut loses its style. */
function opening(text: Rich, length: number): Rich {
  let room = length;
  for (const [index, span] of text.entries()) {
    const size = plain([span]).length;
    if (size > room) return [...text.slice(0, index), clip(plain([span]), Math.max(room, 1))];
    room -= size;
  }
  return text;
}

function render(text: Rich): string {
  let markdown = '';
  // Neighbouring strings are escaped as one, since markup can form across them.
  let literal = '';
  for (const span of text) {
    const styled = typeof span === 'string' ? undefined : style(span);
    if (styled === undefined) {
      literal += plain([span]);
    } else {
      markdown += escapeText(literal) + styled;
      literal = '';
    }
  }
  return markdown + escapeText(literal);
}

/** Nothing, if the style cannot hold this text. */
function style(span: Exclude<Span, string>): string | undefined {
  if ('bold' in span) return span.bold.trim() ? `**${escapeText(span.bold)}**` : undefined;
  // Backslashes do not work inside code.
  if ('code' in span) return /^[^`\n]+$/.test(span.code) ? `\`${span.code}\`` : undefined;
  if ('mention' in span) return `<${span.mention === 'role' ? '@&' : '#'}${span.id}>`;
  if ('countdownTo' in span) return `<t:${Math.floor(span.countdownTo / 1000)}:R>`;
  const url = span.link
    .replace(/[\s<>]/g, encodeURIComponent)
    .replaceAll('(', '%28')
    .replaceAll(')', '%29');
  // Discord shows backslashes in a link's label, which must therefore be the bot's own wording.
  const label = span.label.replaceAll('[', '(').replaceAll(']', ')');
  return `[${label}](<${url}>)`;
}

/** Discord drops a backslash before any punctuation mark, and shows the mark as it is. */
function escapeText(text: string): string {
  return (
    text
      .replace(/[\\*_~`|<[\]@]/g, '\\$&')
      // Links, :emoji: and invitations.
      .replace(/:(?=\/\/|[\w+\\-]+:)|\.(?=gg\/)/gi, '\\$&')
      // Headings, quotes and lists.
      .replace(/^([^\S\n]*)([#>-])/gm, '$1\\$2')
      .replace(/^([^\S\n]*\d+)\.(?=\s|$)/gm, '$1\\.')
  );
}
