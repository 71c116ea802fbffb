/** For each language, endings whose plural is certain. The first that fits is taken. */
const ENDINGS: Record<string, [RegExp, string][]> = {
  en: [
    // "Place of worship" changes in the middle; "parking" and "toilets" do not change.
    [/^(\w+[^sy]) (of .*)/, '$1s $2'],
    [
      / (?:of|for|with|and|&) |(?:[^su]s|(?<!build|cross|spr|paint|dwell|land|sw| r)ing|ment(?<!monument|department))$/,
      '$&',
    ],
    [
      /(?:[^aeiou]o|[^f]f|man|fish|foot|craft|ware|food|water|grass|sand|information|ice(?<!office|service|practice|device|hospice))$/,
      '$&',
    ],
    [/(?:s|x|z|ch|sh)$/, '$&es'],
    [/([^aeiou])y$/, '$1ies'],
    [/[\p{L}]$/u, '$&s'],
  ],
  de: [
    // An adjective before the noun would change too.
    [/ /, '$&'],
    [
      /(?:ung|heit|keit|schaft|[rlz]ei|ion(?<!stadion)|tät|bahn|automat|uhr|fabrik|klinik|burg|thek)$/i,
      '$&en',
    ],
    [/[^ec]e(?<!gebäude|gelände|gebirge|gewerbe|gehege|gemüse|store|lounge)$/i, '$&n'],
    [/(pl)atz$/i, '$1ätze'],
    [/(h)aus$/i, '$1äuser'],
    [/(l)aden$/i, '$1äden'],
    [/(m)arkt$/i, '$1ärkte'],
    [/(h)of$/i, '$1öfe'],
    [/(t)urm$/i, '$1ürme'],
    [/(g)arten$/i, '$1ärten'],
    [/([br])ad$/i, '$1äder'],
    [/([br])aum$/i, '$1äume'],
    [/(d)orf$/i, '$1örfer'],
    [/(st)att$/i, '$1ätten'],
    [/(zentr|muse)um$/i, '$1en'],
    [/(?:geschäft|kiosk|punkt|werk|stein|gerät|heim|gebiet|tisch|kreuz)$/i, '$&e'],
    [/(?:feld|schild|bild)$/i, '$&er'],
    [/(?:büro|studio|restaurant|café|hotel|park|shop|club|salon|kino|bar|kamera)$/i, '$&s'],
  ],
};

/** Where no rule is certain, the singular has to serve. */
export function pluralOf(singular: string, languageCode: string): string {
  const rule = ENDINGS[languageCode]?.find(([ending]) => ending.test(singular));
  return rule ? singular.replace(...rule) : singular;
}
