import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../text/language.ts';
import { placeSchema } from './place.ts';
import { parsePlace } from './typed.ts';

const towns = {
  findPlace(name) {
    if (name === 'Kassel') return { name, lat: 51.3, lon: 9.5 };
    throw new InputError('placeError.unknown', { name, nearest: 'Kassel' });
  },
};
const read = (text) => parsePlace(text, towns);

test.each([
  '51.316, 9.498',
  '51.316,9.498',
  '51.316 9.498',
  '51,316 9,498',
  '51,316, 9,498',
  '51,316,9,498',
  '51,316; 9,498',
  '+51.316/+9.498',
  '(51.316, 9.498)',
  'lat: 51.316, lon: 9.498',
  '51.316° N, 9.498° O',
  '9.498E 51.316N',
  '51.316N9.498E',
  `51°18'57.6"N 9°29'52.8"E`,
  '51° 18′ 57,6″ N, 9° 29′ 52,8″ E',
  '51º18’57.6”N 9º29’52.8”E',
  'N 51° 18.960 E 009° 29.880',
  '51 18 57.6 N 9 29 52.8 E',
  'geo:51.316,9.498;u=35',
  'https://www.openstreetmap.org/#map=15/51.316/9.498',
  'https://www.openstreetmap.org/?mlat=51.316&mlon=9.498#map=5/50/10',
  '<https://www.openstreetmap.org/way/1#map=15/51.316/9.498&layers=C>',
  '(https://www.openstreetmap.org/#map=15/51.316/9.498)',
  'https://www.google.com/maps/@51.316,9.498,15z',
  'google.de/maps?q=51.316,+9.498',
  'https://www.google.com/maps/search/?api=1&query=51.316%2C9.498',
  "https://www.google.com/maps/place/51%C2%B018'57.6%22N+9%C2%B029'52.8%22E/@51.2,9.4,17z",
])('reads %s', (text) => {
  expect(read(text)).toEqual({ name: '51.316, 9.498', lat: 51.316, lon: 9.498 });
});

test.each([
  ['Kassel', 'Kassel', 51.3, 9.5],
  ['Old Town 51.3, 9.5', 'Old Town', 51.3, 9.5],
  ['51.3, 9.5, Old Town', 'Old Town', 51.3, 9.5],
  ['Home (51.3, 9.5)', 'Home', 51.3, 9.5],
  ['Berlin, 52, 13', 'Berlin', 52, 13],
  ['Area 51 37.23, -115.8', 'Area 51', 37.23, -115.8],
  ['Pier 39, 37.8087, −122.4098', 'Pier 39', 37.8087, -122.4098],
  ['Sydney -33.87 151.21', 'Sydney', -33.87, 151.21],
  ['Omas Haus: 34°54′S, 56°09′W', 'Omas Haus', -34.9, -56.15],
  [`Quito -0°15' -78°30'`, 'Quito', -0.25, -78.5],
  ['geo:0,0?q=51.3,9.5(My%20Home)', 'My Home', 51.3, 9.5],
  ['https://www.openstreetmap.org/#map=15/51.3/9.5 Park', 'Park', 51.3, 9.5],
  [
    'https://www.google.com/maps/place/Tour+Eiffel/@48.85,2.29,17z/data=!3d48.8584!4d2.2945',
    'Tour Eiffel',
    48.8584,
    2.2945,
  ],
])('reads the name in %s', (text, name, lat, lon) => {
  expect(read(text)).toEqual({ name, lat, lon });
});

test("decodes OpenStreetMap's own short links", () => {
  const { lat, lon } = read('https://osm.org/go/0EEQjE--');
  expect([lat.toFixed(3), lon.toFixed(3)]).toEqual(['51.511', '0.055']);
});

test.each([
  ['', 'Give a town'],
  ['x'.repeat(3000), 'Give a town'],
  ['51.3', 'cannot read'],
  ['51,3,9', 'cannot read'],
  ['51.3 9.5 12.2', 'cannot read'],
  ['51.3N 9.5N', 'cannot read'],
  ['-51.3N 9.5E', 'cannot read'],
  [`51°61'N 9°E`, 'cannot read'],
  ['Route 66 12', 'No town called'],
  ['85.1, 10', 'Maps end at 85°'],
  ['151.2, -33.9', 'swapped'],
  ['10, 181', 'longitude 181'],
  ['https://maps.app.goo.gl/abc123', 'short link'],
  ['https://www.openstreetmap.org/node/240109189', 'holds no coordinates'],
  ['geo:0,0?q=Kassel', 'holds no coordinates'],
])('refuses case %# with its cause', (text, cause) => {
  expect(() => read(text)).toThrow(cause);
});

test('any position survives being written in the usual ways', () => {
  const seconds = (most) => fc.integer({ min: -most * 3600, max: most * 3600 });
  const dms = (total, letters) => {
    const size = Math.abs(total);
    return `${Math.floor(size / 3600)}°${Math.floor(size / 60) % 60}'${size % 60}"${letters[Number(total < 0)]}`;
  };
  fc.assert(
    fc.property(seconds(85), seconds(180), (north, east) => {
      const [lat, lon] = [north, east].map((total) => (total / 3600).toFixed(6));
      const forms = [
        `${lat},${lon}`,
        `${lat} ${lon}`.replaceAll('.', ','),
        `${dms(north, 'NS')} ${dms(east, 'EW')}`,
      ];
      for (const form of forms) {
        for (const text of [`Gate 7 ${form}`, `${form} Gate 7`]) {
          expect(read(text)).toEqual({
            name: 'Gate 7',
            lat: expect.closeTo(+lat, 5),
            lon: expect.closeTo(+lon, 5),
          });
        }
      }
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('any text gives a valid place or a clear error', () => {
  const piece = fc.oneof(
    fc.constantFrom(...`0123456789.,;°'"- NSEW%/@`, 'geo:', 'https://osm.org/go/', '#map=1/', '?q=', '1e999'),
    fc.string({ unit: 'binary', maxLength: 2 }),
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 30 }), (pieces) => {
      let place;
      try {
        place = read(pieces.join(''));
      } catch (error) {
        return error instanceof InputError;
      }
      return placeSchema.safeParse(place).success;
    }),
    { seed: 2, numRuns: 3000 },
  );
});
