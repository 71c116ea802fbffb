/** For each language, endings whose plural is certain. The first that fits is taken. */
const ENDINGS: Record<string, [RegExp, string][]> = {
  en: [
    // "Place of worship" changes in the middle; "parking" and "toilets" do not change.
    [/^(\w+[^sy]) (of .*)/, '$1s $2'],
    [
      / (?:of|for|with|and|&) |(?:[^su]s|(?<!build|cross|spr|paint|dwell|land)ing|ment(?<!monument|department))$/,
      '$&',
    ],
    [
      /(?:[^aeiou]o|[^f]f|man|fish|foot|craft|ware|food|water|grass|sand|ice(?<!office|service|practice|device))$/,
      '$&',
    ],
    [/(?:s|x|z|ch|sh)$/, '$&es'],
    [/([^aeiou])y$/, '$1ies'],
    [/[\p{L}]$/u, '$&s'],
  ],
  de: [
    // An adjective before the noun would change too.
    [/ /, '$&'],
    [/(?:ung|heit|keit|schaft|[rlz]ei|ion(?<!stadion)|tät|bahn|automat|uhr|fabrik|klinik|burg)$/i, '$&en'],
    [/(?<!gebäude|gelände|gebirge|gewerbe|service|store|lounge|gemüse|e)(?<=..)e$/i, '$&n'],
    [/(pl)atz$/i, '$1ätze'],
    [/(h)aus$/i, '$1äuser'],
    [/(l)aden$/i, '$1äden'],
    [/(m)arkt$/i, '$1ärkte'],
    [/(h)of$/i, '$1öfe'],
    [/(t)urm$/i, '$1ürme'],
    [/(g)arten$/i, '$1ärten'],
    [/(b)ad$/i, '$1äder'],
    [/(zentr|muse)um$/i, '$1en'],
    [/(?:geschäft|kiosk|punkt|werk|stein|gerät|heim|gebiet|tisch|kreuz)$/i, '$&e'],
    [/(?:feld|schild|bild)$/i, '$&er'],
    [/(?:büro|studio|restaurant|café|hotel|park|shop|club|salon|kino|bar)$/i, '$&s'],
  ],
};

/** Where no rule is certain, the singular has to serve. */
export function pluralOf(singular: string, languageCode: string): string {
  const rule = ENDINGS[languageCode]?.find(([ending]) => ending.test(singular));
  return rule ? singular.replace(...rule) : singular;
}
