export interface Row {
  work: string;
  figure: string;
  baseline: string;
  target: string;
  /** Absent where there is no target. */
  met?: boolean;
}

/** The value that `share` of all values do not exceed. */
export function percentile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1] ?? Number.NaN;
}
