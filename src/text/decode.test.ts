import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { decodeText, isLegacyText } from './decode.ts';

const TEXT = 'name;lat\r\nKöln – Œuvre’s €;50,9\r\n';

test.each(['utf-8', 'utf-16le', 'utf-16be'])('reads %s with and without a byte-order mark', (encoding) => {
  for (const addBOM of [true, false]) {
    const bytes = iconv.encode(`${TEXT}東京 🌳`, encoding, { addBOM });
    expect(decodeText(bytes)).toBe(`${TEXT}東京 🌳`);
    expect(isLegacyText(bytes)).toBe(false);
  }
});

test('reads UTF-32 by its mark', () => {
  expect(decodeText(iconv.encode(TEXT, 'utf-32le', { addBOM: true }))).toBe(TEXT);
});

test('reads Windows-1252, with the letters that Latin-1 lacks', () => {
  const bytes = iconv.encode(TEXT, 'windows-1252');
  expect(decodeText(bytes)).toBe(TEXT);
  expect(isLegacyText(bytes)).toBe(true);
});

test('keeps the UTF-8 of a file that holds one stray Windows byte', () => {
  expect(
    decodeText(Buffer.concat([Buffer.from('\uFEFFSão Paulo, K'), Buffer.from([0xf6]), Buffer.from('ln')])),
  ).toBe('São Paulo, Köln');
});

test('reads an empty file and a doubled mark', () => {
  expect(decodeText(new Uint8Array())).toBe('');
  expect(decodeText(Buffer.from('\uFEFF\uFEFFa'))).toBe('a');
});
