import { InputError } from '../../text/language.ts';
import { fold } from '../../text/names.ts';
import { excerpt } from '../../text/tidy.ts';
import type { LatLon } from '../geometry.ts';
import type { Place } from '../model.ts';
import { parsePair, readCoordinate } from './coordinates.ts';
import { findCountry } from './countries.ts';
import { LINK, parseMapLink } from './map-link.ts';
import { toPlace } from './place.ts';
import { parsePopulation } from './population.ts';

const UNIT = '(?:dd|deg|degrees?|grad|dec|decimal|dezimal|decimaldegrees|wgs84|[nseow])?';
const axis = (names: string): RegExp =>
  new RegExp(`^(?:gps|geo|decimal|geogr|geogra(?:f|ph)ische)?(?:${names})${UNIT}$`);

/** What people call each column or property, folded, the surest first. */
const LABELS = {
  name: [
    /^name$/,
    /^(?:place|city|town|location|ort|orts|stadt)name$/,
    /^(?:place|city|town|village|ort|stadt|gemeinde|nom|nombre|nome|naam|ville|ciudad)$/,
    /^(?:title|titel|label|bezeichnung|nameen|itemlabel)$/,
  ],
  lat: [
    axis('lat|latitude|lattitude|latitud|latitudine|breite|breitengrad'),
    /^(?:point)?y(?:coord|coordinate)?$/,
  ],
  lon: [
    axis('lon|lng|long|longitude|longitud|longitudine|la?e?nge|la?e?ngengrad'),
    /^(?:point)?x(?:coord|coordinate)?$/,
  ],
  position: [
    /^(?:coordinates?|coords?|koordinaten|latlon|latlng|latlong|latitudelongitude|gps|wkt|geometry)$/,
    /^(?:position|location|standort|link|url)$/,
  ],
  country: [/^(?:countrycode|iso2|iso|landercode)$/, /^(?:country|land)$/],
  population: [/^(?:population|pop|inhabitants|einwohner|einwohnerzahl)$/],
};

export type Field = keyof typeof LABELS;

/** For each field, the positions of the labels that fit it best: none, one, or several that fit equally. */
export function matchLabels(labels: string[]): Record<Field, number[]> {
  const folded = labels.map((label) => fold(label.slice(0, 60).replace(/(?<=.)[([].*/, '')));
  const best = (patterns: RegExp[]): number[] =>
    patterns
      .map((pattern) => folded.flatMap((label, at) => (pattern.test(label) ? at : [])))
      .find((found) => found.length > 0) ?? [];
  const entries = Object.entries(LABELS).map(([field, patterns]) => [field, best(patterns)]);
  return Object.fromEntries(entries);
}

/** Makes a place of one row or object. A country or population that cannot be read is left out. */
export function placeFromFields(value: (field: Field) => unknown, position = positionIn(value)): Place {
  const text = (field: Field): string => {
    const given = value(field);
    return typeof given === 'string' || typeof given === 'number' ? String(given) : '';
  };
  const country = text('country') ? findCountry(text('country').slice(0, 60)) : undefined;
  return toPlace(text('name'), position, { country, population: parsePopulation(text('population')) });
}

function positionIn(value: (field: Field) => unknown): LatLon {
  const both = value('position');
  if (typeof both !== 'string' || value('lat') !== undefined) {
    return { lat: readCoordinate(value('lat'), 'lat'), lon: readCoordinate(value('lon'), 'lon') };
  }
  const text = both.trim().slice(0, 2000);
  const [, lon, lat] = /^POINT ?Z? ?\( ?(\S+) ([^\s)]+)/i.exec(text) ?? [];
  if (lat) return { lat: readCoordinate(lat, 'lat'), lon: readCoordinate(lon, 'lon') };
  const position = LINK.test(text) ? parseMapLink(text).position : parsePair(text);
  if (!position) throw new InputError('placeError.notCoordinates', { text: excerpt(text) });
  return position;
}
