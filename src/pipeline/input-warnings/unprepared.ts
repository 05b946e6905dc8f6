// Finds in a sample the signs that rows are not ready to be compared: raw counts, unlike units, and a label.
import { sum } from "../../base/numbers.js";
import type { SampledRow } from "../row-sample.js";
import { steadyVariance, valueAt, type Sums } from "./judge.js";

const LEAST_ROWS = 8;
/** A table with more columns than this is of genes, words or pixels, and not of measurements in units of their own. */
const MOST_MEASUREMENTS = 50;
/** Between the totals a tenth of the way from each end. */
const UNEQUAL_TOTALS = 2.5;
/** Among the values that are not 0. In images, 1 is a shade like any other. */
const LEAST_ONES = 0.25;
const BRIGHTEST_PIXEL = 255;
/** The mean over the median, in counts that are too deep to be mostly 1. */
const LEAST_SKEW = 3;
/** Columns have no say when half of them together hold less of the variance than this. */
const NO_SAY = 0.01;
const LEAST_SCALE_GAP = 100;

function ascending(values: ArrayLike<number>): Float64Array {
  return Float64Array.from(values).sort();
}

function mayBeCounts(width: number, { fractional }: Sums): boolean {
  return width > MOST_MEASUREMENTS && !fractional.includes(1);
}

function areCounts(rows: readonly SampledRow[], width: number, sums: Sums): boolean {
  if (!mayBeCounts(width, sums)) return false;
  const values = ascending(rows.flatMap((row) => [...row.values.filter((value) => value !== 0)]));
  const largest = values.at(-1) ?? 0;
  // Rows of only 0 and 1 say what is present, and count nothing.
  if (values[0] < 0 || largest <= 1) return false;
  if (values[Math.floor(LEAST_ONES * values.length)] === 1) return true;
  const mean = values.reduce((total, value) => total + value) / values.length;
  return largest > BRIGHTEST_PIXEL && mean >= LEAST_SKEW * values[values.length >> 1];
}

/** For rows of counts whose totals are very unequal, the totals a tenth of the way from each end. */
export function unequalTotals(rows: readonly SampledRow[], width: number, sums: Sums): [number, number] | undefined {
  if (!mayBeCounts(width, sums)) return undefined;
  const totals = ascending(rows.map(({ values }) => sum([...values])).filter((total) => total > 0));
  if (totals.length < LEAST_ROWS) return undefined;
  const tenth = Math.floor(totals.length / 10);
  const [low, high] = [totals[tenth], totals[totals.length - 1 - tenth]];
  return high >= UNEQUAL_TOTALS * low && areCounts(rows, width, sums) ? [low, high] : undefined;
}

/** The smaller half of the columns that vary, with their share of the variance, if that is next to nothing. */
export function columnsWithNoSay(
  rows: readonly SampledRow[],
  width: number,
  sums: Sums,
): { count: number; share: number } | undefined {
  const rising = sums.spreads.filter((spread) => spread > 0).sort();
  if (rows.length < LEAST_ROWS || rising.length < 4) return undefined;
  const count = (rising.length >> 1) + 1;
  const share = sum([...rising.subarray(0, count)]) / sum([...rising]);
  if (!(share < NO_SAY)) return undefined;
  // A rare word or gene varies little for want of values, and standardizing would blow it up.
  const filled = sum(rows.map(({ values }) => values.filter((value) => value !== 0).length));
  if (filled < (rows.length * rising.length) / 2 || areCounts(rows, width, sums)) return undefined;
  const largest = sums.columns[sums.spreads.indexOf(rising[rising.length - 1])];
  const isSteady = steadyVariance(rows, largest) >= (LEAST_SCALE_GAP * rising[count - 1]) / (rows.length - 1);
  return isSteady ? { count, share } : undefined;
}

/** Whether the last column holds both 0 and 1 and nothing else, while the others are measurements. */
export function endsInLabel(rows: readonly SampledRow[], width: number, { spreads, fractional }: Sums): boolean {
  if (rows.length < LEAST_ROWS || width < 3 || rows[0].columns) return false;
  const isBinary = (column: number): boolean =>
    spreads[column] > 0 && rows.every((row) => [0, 1].includes(valueAt(row, column)));
  // Two side by side are more likely one-hot features.
  if (!isBinary(width - 1) || isBinary(width - 2)) return false;
  const others = Array.from({ length: width - 1 }, (_, column) => column).filter((column) => spreads[column] > 0);
  if (others.filter((column) => fractional[column]).length > others.length / 2) return true;
  const hasManyValues = (column: number): boolean =>
    new Set(rows.map((row) => valueAt(row, column))).size >= LEAST_ROWS;
  return (
    width <= MOST_MEASUREMENTS && !others.some(isBinary) && others.filter(hasManyValues).length > others.length / 2
  );
}
