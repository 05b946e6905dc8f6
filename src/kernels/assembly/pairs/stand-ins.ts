// Stand-ins for rows: centred, and rounded to 16-bit integers. That doubles the multiply-adds of an instruction over
// float32, halves the memory, and makes sums exact in any order, so that the only error is the rounding, which is measured.
import { ENTRY, LAST_COLUMN, RowRecord, SORTING_BINS, STAND_IN_ENTRY, pointer } from "../layout";
import { addProductOf, loadPair, sumOfPair } from "../lanes";
import { rowAt, valuesOf } from "./distance";

// Rows no longer than this have dot products that fit 32 bits.
const LONGEST: f64 = 46340;
// Adding this to a float64 leaves the nearest integer in its low bits.
const ROUNDER: f64 = 6755399441055744;

function stepFor(squares: f64, largest: f64, count: usize): f64 {
  // Rounding can lengthen a row by half a unit in every coordinate.
  return max(max(sqrt(squares) / (LONGEST - 0.5 * sqrt(<f64>count)), largest / 32767), 1e-300);
}

/** Takes the sums of the squares of the integers, and of what they miss, in steps. */
function describe(row: RowRecord, step: f64, units: f64, missed: f64): void {
  row.step = step;
  row.standInNorm = units * step * step;
  // The second term covers float64 rounding in the centring and in the estimate.
  row.error = (sqrt(missed) + 0.01) * step;
}

/** Values `i` and `i + 1` of a row, less the centre. One past the end of the row is zero. */
function centredPair<S>(values: usize, centre: usize, i: usize, width: usize): v128 {
  const pair = f64x2.sub(loadPair<S>(values + i * sizeof<S>()), v128.load(centre + i * 8));
  if (i + 1 < width) return pair;
  return f64x2.replace_lane(pair, 1, 0);
}

function quantize<S>(row: RowRecord, centre: usize, target: usize): void {
  const values = valuesOf(row);
  const width = <usize>row.count;
  let squares = f64x2.splat(0), sizes = squares, units = squares, missed = squares;
  for (let i: usize = 0; i < width; i += 2) {
    const pair = inline.always(centredPair<S>(values, centre, i, width));
    squares = addProductOf<f64>(squares, pair, pair);
    sizes = f64x2.pmax(sizes, f64x2.abs(pair));
  }
  const step = stepFor(sumOfPair(squares), max(f64x2.extract_lane(sizes, 0), f64x2.extract_lane(sizes, 1)), width);
  const perStep = f64x2.splat(1 / step), rounder = f64x2.splat(ROUNDER);
  for (let i: usize = 0; i < width; i += 2) {
    const pair = f64x2.mul(inline.always(centredPair<S>(values, centre, i, width)), perStep);
    const shifted = f64x2.add(pair, rounder), rounded = f64x2.sub(shifted, rounder), gap = f64x2.sub(pair, rounded);
    v128.store16_lane(target + i * 2, shifted, 0);
    v128.store16_lane(target + i * 2, shifted, 4, 2);
    units = addProductOf<f64>(units, rounded, rounded);
    missed = addProductOf<f64>(missed, gap, gap);
  }
  describe(row, step, sumOfPair(units), sumOfPair(missed));
}

/** Writes the integer rows, `rowBytes` apart, into memory that is zero. */
export function quantizeRows(
  tile: pointer, count: usize, float64: bool, centre: pointer, target: pointer, rowBytes: usize,
): void {
  for (let i: usize = 0; i < count; i++, target += rowBytes) {
    if (float64) quantize<f64>(rowAt(tile, i), centre, target);
    else quantize<f32>(rowAt(tile, i), centre, target);
  }
}

/** Writes the non-zeros of a row less those of the centre, and returns where they end. */
function centreEntries(row: RowRecord, centre: usize, target: usize): usize {
  for (let own = valuesOf(row), end = own + row.count * ENTRY; own < end || load<u32>(centre) != LAST_COLUMN; target += ENTRY) {
    const left = own < end ? load<u32>(own) : LAST_COLUMN, right = load<u32>(centre);
    store<u32>(target, min(left, right));
    store<f64>(target, (left <= right ? load<f64>(own, 8) : 0) - (right <= left ? load<f64>(centre, 8) : 0), 8);
    if (left <= right) own += ENTRY;
    if (right <= left) centre += ENTRY;
  }
  return target;
}

/** Returns where the integer entries end. */
function roundEntries(row: RowRecord, index: usize, first: usize, end: usize, target: usize): usize {
  let squares: f64 = 0, largest: f64 = 0, units: f64 = 0, missed: f64 = 0;
  for (let entry = first; entry < end; entry += ENTRY) {
    const size = abs(load<f64>(entry, 8));
    squares += size * size;
    if (size > largest) largest = size;
  }
  const step = stepFor(squares, largest, (end - first) / ENTRY), perStep = 1 / step;
  for (let entry = first; entry < end; entry += ENTRY, target += STAND_IN_ENTRY) {
    const value = load<f64>(entry, 8) * perStep, shifted = value + ROUNDER, rounded = shifted - ROUNDER;
    store<u32>(target, load<u32>(entry));
    store<u16>(target, index, 4);
    store<u16>(target, <u32>reinterpret<u64>(shifted), 6);
    units += rounded * rounded;
    missed += (value - rounded) * (value - rounded);
  }
  describe(row, step, units, missed);
  return target;
}

function binOf(entry: usize, shift: u32, bins: usize): usize {
  return bins + 4 * ((load<u32>(entry) >> shift) & (<u32>SORTING_BINS - 1));
}

/** One stable pass of a radix sort, by the digit of the column that starts at bit `shift`. */
function sortByDigit(source: usize, bytes: usize, shift: u32, target: usize, bins: usize): void {
  memory.fill(bins, 0, 4 * SORTING_BINS);
  for (let entry = source; entry < source + bytes; entry += STAND_IN_ENTRY) {
    const bin = binOf(entry, shift, bins);
    store<u32>(bin, load<u32>(bin) + <u32>STAND_IN_ENTRY);
  }
  for (let bin = bins; bin < bins + 4 * SORTING_BINS; bin += 4) {
    const size = load<u32>(bin);
    store<u32>(bin, <u32>target);
    target += size;
  }
  for (let entry = source; entry < source + bytes; entry += STAND_IN_ENTRY) {
    const bin = binOf(entry, shift, bins), place = load<u32>(bin);
    store<u64>(place, load<u64>(entry));
    store<u32>(bin, place + <u32>STAND_IN_ENTRY);
  }
}

/**
 * Writes the integer entries of a tile of sparse rows, by column and then by row. Both they and the non-zeros of `centre`
 * end with LAST_COLUMN. `spare` has as much room as `target`, `centred` has room for any one row, and `bins` is u32.
 */
export function quantizeEntries(
  tile: pointer, count: usize, width: u32, centre: pointer, target: pointer, spare: pointer, centred: pointer, bins: pointer,
): void {
  const digit = <u32>ctz(SORTING_BINS), passes = (<u32>32 - clz<u32>(width - 1) + digit - 1) / digit;
  let from = passes & 1 ? spare : target, end = from;
  for (let i: usize = 0; i < count; i++) {
    end = roundEntries(rowAt(tile, i), i, centred, centreEntries(rowAt(tile, i), centre, centred), end);
  }
  const bytes = end - from;
  for (let pass: u32 = 0; pass < passes; pass++) {
    const to = from == target ? spare : target;
    sortByDigit(from, bytes, pass * digit, to, bins);
    from = to;
  }
  store<u32>(target + bytes, LAST_COLUMN);
}
