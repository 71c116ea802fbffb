import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../text/language.ts';
import { matches } from '../filter.ts';
import { formatFilter, parseFilter } from './filter-text.ts';

test.each([
  ['amenity=bench,backrest=yes', [{ amenity: ['bench'], backrest: ['yes'] }]],
  [' amenity = bar | pub ,', [{ amenity: ['bar', 'pub'] }]],
  ['shop', [{ shop: true }]],
  ['natural=tree, species=*', [{ natural: ['tree'], species: true }]],
  [
    'brand=Burger King OR brand:wikidata=Q177054',
    [{ brand: ['Burger King'] }, { 'brand:wikidata': ['Q177054'] }],
  ],
  ["brand=McDonald's", [{ brand: ["McDonald's"] }]],
  ['brand=McDonald’s', [{ brand: ["McDonald's", 'McDonald’s'] }]],
  ['name=Bäckerei Müller|すき家', [{ name: ['Bäckerei Müller', 'すき家'] }]],
  ['name="Fish, Chips or ""Pie"""', [{ name: ['Fish, Chips or "Pie"'] }]],
  ['name=“Fish, Chips”', [{ name: ['Fish, Chips'] }]],
  ['cuisine=pizza;burger', [{ cuisine: ['pizza;burger'] }]],
  ['building=church', [{ building: ['church'] }]],
  ['building=yes,amenity=school', [{ building: ['yes'], amenity: ['school'] }]],
  ['shop=kiosk,name_1=x,ref:vatin=*', [{ shop: ['kiosk'], name_1: ['x'], 'ref:vatin': true }]],
])('reads %s', (text, filter) => {
  expect(parseFilter(text)).toEqual(filter);
});

test('what it reads matches whole values, all tags of an alternative, and any alternative', () => {
  const filter = parseFilter('amenity=bar|pub, name=* or shop=wine');
  const objects = [
    { amenity: 'pub', name: 'A' },
    { shop: 'wine' },
    { amenity: 'pub' },
    { shop: 'wine;beer' },
  ];
  expect(objects.map((tags) => matches(filter, tags))).toEqual([true, true, false, false]);
});

test.each(
  Object.entries({
    'too broad': [
      'building',
      'building=yes',
      'building=church|house',
      'highway=*',
      'highway=residential',
      'highway=service,lit=yes',
      'name=*',
      'addr:housenumber',
      'surface=asphalt',
      'landuse',
      'shop=kiosk or building',
      'constructor=x',
    ],
    'Only plain tags': [
      'nwr["amenity"="bench"];out;',
      'amenity=bench"];node(1);out;//',
      'name~"^A"',
      'name=.*',
      'name=/pub/i',
      'amenity=(bar|pub)',
      'amenity!=bench',
      'https://example.org/x',
      'shop=kiosk,website=https://example.org',
      '{{bbox}}',
    ],
    'is not a tag': [
      '',
      'amenity=',
      '=bench',
      'amenity=bar|',
      'amenity=bar shop=wine',
      'name="open',
      'park bench',
    ],
    'is there twice': ['amenity=bar,amenity=pub'],
    'too big': [
      `name=${'x'.repeat(300)}`,
      'x'.repeat(1e6),
      'shop=a|b|c|d|e|f|g|h|i',
      'shop,a,b,c,d,e,f',
      'shop=a or shop=b or shop=c or shop=d or shop=e',
    ],
    'Did you mean amenity?': ['amenty=bench', 'Amenity=bench', 'ameinty=bench'],
    'Did you mean shop?': ['shpo=kiosk', 'shops=kiosk'],
    'Did you mean wheelchair?': ['shop=kiosk,wheelchiar=yes'],
  }).flatMap(([cause, texts]) => texts.map((text) => [cause, text.slice(0, 50), text])),
)('says "%s" to %s', (cause, _, text) => {
  expect(() => parseFilter(text)).toThrow(cause);
});

test('any text gives a clear error, or a filter that reads back from its own text', () => {
  const piece = fc.oneof(
    { weight: 5, arbitrary: fc.constantFrom(...`ab,|="'’“”\\ *;`, ' or ', 'shop=', ',name=') },
    { weight: 1, arbitrary: fc.string({ unit: 'binary', maxLength: 2 }) },
  );
  let accepted = 0;
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 10 }), (pieces) => {
      let filter;
      try {
        filter = parseFilter(`shop=${pieces.join('')}`);
      } catch (error) {
        return error instanceof InputError;
      }
      accepted++;
      expect(parseFilter(formatFilter(filter))).toEqual(filter);
      return true;
    }),
    { seed: 5, numRuns: 5000 },
  );
  expect(accepted).toBeGreaterThan(500);
});
