// Discord's rules, in the order it tries them at each position. Markup that takes effect leaves the text, or is
// marked ‹so›, so a name that was not escaped does not come out as it went in.
const RULES = [
  [/\\([^0-9A-Za-z\s])/y, (mark) => mark],
  [/(?<=^|\n) *(#{1,3} |-# |>{1,3} |[-*] |\d+\. )/y, () => '‹block›'],
  [/`([^`]+)`/y, (code) => code],
  // In a link's label, backslashes are shown.
  [/\[((?:\\.|[^\]\\])*)\]\(<?https?:[^\s)]+\)/y, (label) => label],
  [/<t:-?\d+:R>/y, () => '‹countdown›'],
  [/<(?:@[!&]?|#|a?:\w+:|\/[\w ]+:)\d+>|@everyone|@here/y, () => '‹mention›'],
  [/<?https?:\/\/[^\s<]+|discord\.gg\/\w+/y, () => '‹link›'],
  [/:[a-z_+-][\w+-]*:/y, () => '‹emoji›'],
  ...['\\*\\*', '__', '~~', '\\|\\|', '\\*', '_'].map((mark) => [
    new RegExp(`${mark}((?:\\\\[^]|[^\\\\])+?)${mark}`, 'y'),
    readerSees,
  ]),
];

/** A message's content as the app shows it. */
export function readerSees(content) {
  let seen = '';
  for (let at = 0; at < content.length; ) {
    let step = [content[at], 1];
    for (const [pattern, show] of RULES) {
      pattern.lastIndex = at;
      const match = pattern.exec(content);
      if (!match) continue;
      step = [show(match[1]), match[0].length];
      break;
    }
    seen += step[0];
    at += step[1];
  }
  return seen;
}
