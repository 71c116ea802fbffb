import type { Place, SearchType } from '../osm/model.ts';

export interface Question {
  place: Place;
  type: SearchType;
  radiusM: number;
  count: number;
  dataDate?: string;
  /** The pack that counted it and draws its map. Without one, Overpass and raster tiles did. */
  pack?: string;
  nearest: { distanceM: number; bearing: number };
}

/** What a match draws its questions from, fixed when it starts. */
export interface Plan {
  /** Region ids. `custom` stands for `ownPlaces`. */
  regions: string[];
  ownPlaces: Place[];
  types: SearchType[];
  /** Each question takes one of these, or less where a pack's data ends sooner. */
  radiiM: number[];
}

/** Why there is no question to ask. */
export type NoQuestion =
  /** Everything tried had fewer than 3, or too many to list. */
  | 'nothing-to-count'
  /** The day's Overpass budget is spent and the bank has nothing for this plan. */
  | 'budget-spent'
  /** Overpass fails and the bank has nothing for this plan. */
  | 'server-down';
