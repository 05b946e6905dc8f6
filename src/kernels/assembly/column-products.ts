// Products of the columns of float32 panels, made by `quantizedDots` from those columns rounded to 16-bit integers.
import { pointer } from "./layout";
import { addInPlace, addProductOf, storeTransposed } from "./lanes";

// Columns no longer than this have dot products that fit 32 bits, even once 1,024 values are rounded.
const LONGEST: f32 = 46300;
// Adding this to a float32 leaves the nearest integer in its low bits.
const ROUNDER: f32 = 12582912;

/** Four columns of two rows, a column to each lane. */
function roundedRows(source: usize, sourceBytes: usize, perStep: v128): v128 {
  const rounder = f32x4.splat(ROUNDER);
  const first = addProductOf<f32>(rounder, v128.load(source), perStep);
  const second = addProductOf<f32>(rounder, v128.load(source + sourceBytes), perStep);
  return v128.or(v128.and(first, i32x4.splat(0xffff)), i32x4.shl(second, 16));
}

/** Writes each column as a row of integers, and what one unit is worth in `steps`. `rows` is a multiple of 8, and `columns` of 4. */
export function quantizeColumns(panel: pointer, rows: usize, columns: usize, target: pointer, rowBytes: usize, steps: pointer): void {
  const bytes = 4 * columns;
  for (const last = panel + bytes; panel < last; panel += 16, target += 4 * rowBytes, steps += 32) {
    // The start covers squares that underflow.
    let squares = f32x4.splat(1e-34), sizes = f32x4.splat(0);
    const end = panel + rows * bytes;
    for (let at = panel; at < end; at += bytes) {
      const values = v128.load(at);
      squares = addProductOf<f32>(squares, values, values);
      sizes = f32x4.pmax(sizes, f32x4.abs(values));
    }
    const perStep = f32x4.pmin(f32x4.div(f32x4.splat(LONGEST), f32x4.sqrt(squares)), f32x4.div(f32x4.splat(32767), sizes));
    const one = f64x2.splat(1);
    v128.store(steps, f64x2.div(one, f64x2.promote_low_f32x4(perStep)));
    v128.store(steps, f64x2.div(one, f64x2.promote_low_f32x4(v128.shuffle<f64>(perStep, perStep, 1, 1))), 16);
    for (let at = panel, into = target; at < end; at += 8 * bytes, into += 16) {
      const a = inline.always(roundedRows(at, bytes, perStep)), b = inline.always(roundedRows(at + 2 * bytes, bytes, perStep));
      const c = inline.always(roundedRows(at + 4 * bytes, bytes, perStep)), d = inline.always(roundedRows(at + 6 * bytes, bytes, perStep));
      inline.always(storeTransposed(a, b, c, d, into, rowBytes));
    }
  }
}

/** Adds a square of int32 dot products to one of float64, each times the steps of its two columns. */
export function addScaledDots(target: pointer, dots: pointer, size: usize, leftSteps: pointer, rightSteps: pointer): void {
  for (let i: usize = 0; i < size; i++) {
    const step = v128.load64_splat(leftSteps + 8 * i);
    for (let at: usize = 0; at < 8 * size; at += 16, target += 16, dots += 8) {
      addInPlace<f64>(target, f64x2.mul(f64x2.convert_low_i32x4_s(v128.load64_zero(dots)), f64x2.mul(step, v128.load(rightSteps + at))));
    }
  }
}
