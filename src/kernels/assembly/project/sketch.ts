// Sums each row against two runs of random weights, in the row's own precision, giving 4 float64 a row. Rows with
// nearly equal sketches are nearly equal, which is how rounding trouble is noticed in one streaming pass.
import { ENTRY, REMEMBERED_ROWS, SKETCH, SKETCH_PERIOD, SKETCH_SHIFT, STRIP, pointer } from "../layout";
import { addProductOf, loadPair, sumOfPair } from "../lanes";

// The columns after which the two runs of weights repeat for sparse rows. Both are prime.
const PERIOD: usize = 2039;
const EXPONENT_BITS: u64 = 0x7ff0000000000000;

function fold<S>(sums: v128, scratch: usize): v128 {
  v128.store(scratch, sums);
  return sizeof<S>() == 8 ? sums : f64x2.add(loadPair<S>(scratch), loadPair<S>(scratch + 8));
}

function totalOf<S>(a: v128, b: v128, c: v128, d: v128): v128 {
  return v128.add<S>(v128.add<S>(v128.add<S>(a, b), c), d);
}

function sketch<S>(row: usize, width: usize, weights: usize, target: usize): void {
  let a0 = i32x4.splat(0), a1 = a0, b0 = a0, b1 = a0, c0 = a0, c1 = a0, d0 = a0, d1 = a0;
  const end = row + width * sizeof<S>(), last = weights + SKETCH_PERIOD;
  for (let own = weights; row + STRIP <= end; row += STRIP, own = own + STRIP == last ? weights : own + STRIP) {
    const a = v128.load(row), b = v128.load(row, 16), c = v128.load(row, 32), d = v128.load(row, 48);
    const other = own + SKETCH_SHIFT;
    a0 = addProductOf<S>(a0, a, v128.load(own)); a1 = addProductOf<S>(a1, a, v128.load(other));
    b0 = addProductOf<S>(b0, b, v128.load(own, 16)); b1 = addProductOf<S>(b1, b, v128.load(other, 16));
    c0 = addProductOf<S>(c0, c, v128.load(own, 32)); c1 = addProductOf<S>(c1, c, v128.load(other, 32));
    d0 = addProductOf<S>(d0, d, v128.load(own, 48)); d1 = addProductOf<S>(d1, d, v128.load(other, 48));
  }
  let first = totalOf<S>(a0, b0, c0, d0), second = totalOf<S>(a1, b1, c1, d1), rest: f64 = 0;
  for (weights = last; row + 16 <= end; row += 16, weights += 16) {
    first = addProductOf<S>(first, v128.load(row), v128.load(weights));
    second = addProductOf<S>(second, v128.load(row), v128.load(weights + SKETCH_SHIFT));
  }
  for (; row < end; row += sizeof<S>(), weights += sizeof<S>()) rest += <f64>load<S>(row) * <f64>load<S>(weights);
  v128.store(target, f64x2.add(fold<S>(first, target), f64x2.splat(rest)));
  v128.store(target, fold<S>(second, target + 16), 16);
}

/** `weights` holds SKETCH_WEIGHTS vectors of the rows' type. */
export function sketchRows(
  values: pointer, float64: bool, rows: usize, width: usize, weights: pointer, target: pointer,
): void {
  for (let row: usize = 0; row < rows; row++, target += SKETCH * 8) {
    if (float64) sketch<f64>(values + row * width * 8, width, weights, target);
    else sketch<f32>(values + row * width * 4, width, weights, target);
  }
}

export function sketchSparseRows(
  offsets: pointer, entries: pointer, rows: usize, weights: pointer, target: pointer,
): void {
  for (; rows; rows--, offsets += 4, target += SKETCH * 8) {
    let first = f64x2.splat(0), second = first;
    const end = entries + load<u32>(offsets, 4) * ENTRY;
    for (let entry = entries + load<u32>(offsets) * ENTRY; entry < end; entry += ENTRY) {
      const column = <usize>load<u32>(entry);
      const value = v128.load64_splat(entry, 8);
      first = addProductOf<f64>(first, value, v128.load(weights + (column % PERIOD) * 16));
      second = addProductOf<f64>(second, value, v128.load(weights + (column % (PERIOD - 10)) * 16, SKETCH_SHIFT));
    }
    v128.store(target, first);
    v128.store(target, second, 16);
  }
}

/**
 * Looks for the first of these rows that is nearly but not quite equal to an earlier one, or whose size is below
 * `smallest`. `remembered` has REMEMBERED_ROWS places, each for a sketch and its row's number, chosen by where the sketch
 * lies. Returns the row's number, from 1, or else 0. `earlier` receives the other row's, or 0 for a row that is too small.
 */
export function findCloseRows(
  sketches: pointer, rows: usize, rowsBefore: f64, closeness: f64, smallest: f64, remembered: pointer, earlier: pointer,
): f64 {
  for (let row = rowsBefore + 1; rows; rows--, row += 1, sketches += SKETCH * 8) {
    const first = v128.load(sketches), second = v128.load(sketches, 16);
    const size = sumOfPair(f64x2.add(f64x2.abs(first), f64x2.abs(second)));
    if (size == 0) continue;
    const cell = 16 * closeness * reinterpret<f64>(reinterpret<u64>(size) & EXPONENT_BITS);
    const slot = <i64>floor(load<f64>(sketches) / cell) * 40503 + <i64>floor(load<f64>(sketches, 16) / cell);
    const place = remembered + (<usize>slot & (REMEMBERED_ROWS - 1)) * (SKETCH + 1) * 8;
    const gaps = f64x2.add(f64x2.abs(f64x2.sub(first, v128.load(place))), f64x2.abs(f64x2.sub(second, v128.load(place, 16))));
    const gap = sumOfPair(gaps), other = load<f64>(place, SKETCH * 8);
    if (size < smallest || (other && gap > 0 && gap < closeness * size)) {
      store<f64>(earlier, size < smallest ? 0 : other);
      return row;
    }
    v128.store(place, first);
    v128.store(place, second, 16);
    store<f64>(place, row, SKETCH * 8);
  }
  return 0;
}
