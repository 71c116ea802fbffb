import { createReadStream, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Sketch, square, tempFolder } from '../../../../test/extracts.ts';
import { hasReference, needsReference, referencePath } from '../../../../test/reference.ts';
import { openPack } from '../reader.ts';
import { buildPack } from './build.ts';

const box = { west: 9, south: 47, east: 10, north: 48 };
const circle = { lat: 47.5, lon: 9.5, radiusM: 20_000 };
const SCHOOL = { amenity: 'school' };
const schools = (pack, around = circle) => [...pack.count(around, [{ amenity: ['school'] }]).points];

function threeSchools() {
  const sketch = new Sketch();
  sketch.node([9.5, 47.5], SCHOOL);
  sketch.way(
    [
      [9.5, 47.5],
      [9.51, 47.5],
      [9.54, 47.52],
    ],
    SCHOOL,
  );
  sketch.relation(
    {
      nodes: [sketch.node([9.4, 47.4])],
      ways: [
        sketch.way([
          [9.5, 47.5],
          [9.5, 47.56],
        ]),
      ],
    },
    SCHOOL,
  );
  return sketch;
}

const CENTRES = [47.5, 9.5, 47.51, 9.52, 47.48, 9.45];

describe('objects', () => {
  test('a way or relation lies at the middle of its bounding box', async () => {
    expect(schools((await threeSchools().build({ box })).pack)).toEqual(CENTRES);
  });

  test('the order of the file, and repeats in it, change nothing', async () => {
    const sketch = threeSchools();
    sketch.elements = [...sketch.elements.toReversed(), ...sketch.elements];
    expect(schools((await sketch.build({ box })).pack)).toEqual(CENTRES);
  });

  test('a clipped way lies at the middle of what is there, with a warning', async () => {
    const sketch = new Sketch();
    sketch.way([[9.5, 47.5], null, [9.52, 47.52], null], SCHOOL);
    sketch.relation({ ways: [999] }, SCHOOL);
    const { pack, warnings } = await sketch.build({ box });
    expect(schools(pack)).toEqual([47.51, 9.51]);
    expect(warnings.join()).toContain('cuts off 1 of the objects');
  });

  test('a relation across the antimeridian stays there', async () => {
    const sketch = new Sketch();
    sketch.relation({ nodes: [sketch.node([179.99, -16]), sketch.node([-179.97, -16])] }, SCHOOL);
    const { pack } = await sketch.build({ box: { west: 179, east: -179, south: -17, north: -15 } });
    expect(schools(pack, { lat: -16, lon: 179.99, radiusM: 5000 })).toEqual([-16, -179.99]);
    expect(pack.fittingRadiusM({ lat: -16, lon: -179.99 }, 50_000)).toBe(50_000);
  });

  test.each([
    ['ways without their nodes', (sketch) => sketch.way([null, null], SCHOOL)],
    ['ends before its ways', (sketch) => Array.from({ length: 200 }, () => sketch.node([9, 47]))],
  ])('an extract that would count short is refused: %s', async (cause, spoil) => {
    const sketch = new Sketch();
    sketch.node([9.5, 47.5], SCHOOL);
    spoil(sketch);
    await expect(sketch.build({ box })).rejects.toThrow(cause);
  });

  test('an extract with nothing to count is refused', async () => {
    await expect(new Sketch().build({ box })).rejects.toThrow('nothing to count');
  });
});

describe('coverage and date', () => {
  test("are the header's, with a warning about the box", async () => {
    const { pack, warnings } = await threeSchools().build({ box, date: '2024-02-29' });
    expect(pack.coveredRadiusM({ lat: 47.09, lon: 9.5 })).toBeCloseTo(10_000);
    expect(pack.dataDate).toBe('2024-02-29');
    expect(warnings.join()).toContain("the box in the extract's header");
  });

  test('without a header, the data gives the box and no date is made up', async () => {
    const sketch = new Sketch();
    sketch.node([9, 47], SCHOOL);
    sketch.node([10, 48], SCHOOL);
    sketch.way(
      [
        [9, 47],
        [20, 30],
      ],
      { route: 'ferry' },
    );
    const { pack, warnings } = await sketch.build();
    expect(pack.coveredRadiusM({ lat: 47.09, lon: 9.5 })).toBeCloseTo(10_000);
    expect(pack.dataDate).toBeUndefined();
    expect(warnings.join()).toMatch(/header has none.*no date.*no named town/);
  });

  test('a polygon outranks the header, and needs no warning', async () => {
    const { pack, warnings } = await threeSchools().build(
      { box },
      { coverage: [[square(9.5, 47.5, 0.01).flat()]] },
    );
    expect(pack.fittingRadiusM(circle, 5000)).toBe(750);
    expect(warnings.join()).not.toContain('--poly');
  });

  test('a polygon that misses the data is refused', async () => {
    const swapped = [[square(47.5, 9.5, 1).flat()]];
    await expect(threeSchools().build({ box }, { coverage: swapped })).rejects.toThrow(
      'longitude comes before',
    );
  });
});

describe('places', () => {
  test('are named, covered, listed once and told their country', async () => {
    const sketch = new Sketch();
    sketch.node([9.5, 47.5], { place: 'village', name: 'މާލެ', 'name:en': 'Malé', population: '3000+' });
    sketch.way(square(9.51, 47.5, 0.01), { place: 'village', name: 'Malé' });
    sketch.node([9.9, 47.9], { place: 'town', name: 'München', 'name:en': 'Munich', population: 'many' });
    sketch.node([9.6, 47.6], { place: 'village' });
    sketch.node([9.6, 47.6], { place: 'hamlet', name: 'Tiny' });
    sketch.node([12, 47.6], { place: 'city', name: 'Abroad' });
    const border = { boundary: 'administrative', admin_level: '2', 'ISO3166-1': 'LI' };
    sketch.relation({ ways: [sketch.way(square(9.5, 47.5, 0.2))] }, border);
    expect((await sketch.build({ box })).pack.places()).toEqual([
      { name: 'Malé', lat: 47.5, lon: 9.5, country: 'LI', population: 3000 },
      { name: 'München', lat: 47.9, lon: 9.9 },
    ]);
  });

  test('are hamlets where there is nothing larger', async () => {
    const sketch = new Sketch();
    sketch.node([9.6, 47.6], { place: 'hamlet', name: 'Tiny' });
    expect((await sketch.build({ box })).pack.places()).toMatchObject([{ name: 'Tiny' }]);
  });
});

describe.skipIf(!hasReference)(needsReference('real extracts'), () => {
  async function build(name) {
    const file = join(tempFolder(), `${name}.pack`);
    await buildPack(createReadStream(referencePath('osm', 'extracts', `${name}.osm.pbf`)), file);
    const pack = openPack(file);
    onTestFinished(() => pack.close());
    return pack;
  }

  test.each([
    ['liechtenstein', '2026-03-29', { name: 'Vaduz', country: 'LI' }],
    ['monaco', '2023-12-26', { name: 'Monte-Carlo', country: 'MC' }],
    ['maldives', '2023-05-28', { name: 'Thimarafushi', country: 'MV', population: 3000 }],
    ['harrisburg', '2015-02-07', { name: 'Steelton' }],
  ])('%s counts what Overpass counts, in every recorded case', async (name, date, place) => {
    const pack = await build(name);
    const cases = JSON.parse(readFileSync(referencePath('osm', 'counts', `${name}.json`), 'utf8'));
    const counts = cases.map((one) => {
      const clause = Object.fromEntries(Object.entries(one.tags).map(([key, value]) => [key, [value]]));
      return pack.count(one, [clause]).points.length / 2;
    });
    expect(counts.length).toBeGreaterThan(50);
    expect(counts).toEqual(cases.map((one) => one.totalByCenter));
    expect(pack.dataDate).toBe(date);
    expect(pack.places()).toContainEqual(expect.objectContaining(place));
  });

  test('clipped Helsinki builds, and its questions shrink to its box', async () => {
    const pack = await build('helsinki');
    const kluuvi = pack.places().find(({ name }) => name === 'Kluuvi');
    expect(pack.fittingRadiusM(kluuvi, 5000)).toBe(250);
    expect(
      pack.count({ ...kluuvi, radiusM: 250 }, [{ amenity: ['restaurant'] }]).points.length,
    ).toBeGreaterThan(6);
  });
});
