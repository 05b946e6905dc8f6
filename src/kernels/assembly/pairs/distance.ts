// Exact squared distances, in float64 and by direct differences, so that near rows far from the origin lose nothing.
import { ENTRY, RowRecord, StorageCode, StoreRecord, pointer } from "../layout";
import { addProductOf, loadPair, sumOfPair } from "../lanes";

export function rowAt(tile: usize, index: usize): RowRecord {
  return changetype<RowRecord>(tile + index * offsetof<RowRecord>());
}

export function valuesOf(row: RowRecord): usize {
  return changetype<usize>(row) + row.offset;
}

/** |u - v|^2 after scaling by `scale`; with `keep` 0 in place of 1, |u|^2. */
function denseDistance<S>(u: usize, v: usize, count: usize, scale: f64, keep: f64): f64 {
  let even = f64x2.splat(0), odd = even;
  let i: usize = 0;
  if (scale == 1 && keep == 1) {
    for (; i + 4 <= count; i += 4) {
      const at = i * sizeof<S>(), next = at + 2 * sizeof<S>();
      const low = f64x2.sub(loadPair<S>(u + at), loadPair<S>(v + at));
      const high = f64x2.sub(loadPair<S>(u + next), loadPair<S>(v + next));
      even = addProductOf<f64>(even, low, low);
      odd = addProductOf<f64>(odd, high, high);
    }
  } else if (scale == 1) {
    for (; i + 4 <= count; i += 4) {
      const low = loadPair<S>(u + i * sizeof<S>()), high = loadPair<S>(u + (i + 2) * sizeof<S>());
      even = addProductOf<f64>(even, low, low);
      odd = addProductOf<f64>(odd, high, high);
    }
  }
  let sum = sumOfPair(f64x2.add(even, odd));
  for (; i < count; i++) {
    const gap = (<f64>load<S>(u + i * sizeof<S>()) - keep * <f64>load<S>(v + i * sizeof<S>())) * scale;
    sum += gap * gap;
  }
  return sum;
}

function sparseDistance(u: usize, uEnd: usize, v: usize, vEnd: usize, scale: f64): f64 {
  let sum: f64 = 0;
  while (u < uEnd || v < vEnd) {
    const left = u < uEnd ? load<u32>(u) : u32.MAX_VALUE;
    const right = v < vEnd ? load<u32>(v) : u32.MAX_VALUE;
    const gap = ((left <= right ? load<f64>(u, 8) : 0) - (right <= left ? load<f64>(v, 8) : 0)) * scale;
    sum += gap * gap;
    u += <usize>(left <= right) * ENTRY;
    v += <usize>(right <= left) * ENTRY;
  }
  return sum;
}

/**
 * The distance between two Kronecker products U and V, from their factors. Each factor of V is split into a multiple
 * of U's and a part across it, so V is `along` times U plus a part across U. Only squares are added up, and it does not
 * matter how a row's length is shared among its factors.
 */
function factorDistance<S>(rows: StoreRecord, u: usize, v: usize, scale: f64, keep: f64): f64 {
  let along: f64 = 1, across: f64 = 0, uu: f64 = 1;
  for (let axis: u32 = 0; axis < rows.axisCount; axis++, scale = 1) {
    const bytes = <usize>load<u32>(rows.axes + axis * 4) * sizeof<S>();
    let xx: f64 = 0, yy: f64 = 0, xy: f64 = 0, rest: f64 = 0;
    for (let at: usize = 0; at < bytes; at += sizeof<S>()) {
      const x = scale * <f64>load<S>(u + at), y = keep * scale * <f64>load<S>(v + at);
      xx += x * x; yy += y * y; xy += x * y;
    }
    const multiple = xx ? xy / xx : 0;
    for (let at: usize = 0; at < bytes; at += sizeof<S>()) {
      const gap = (keep * <f64>load<S>(v + at) - multiple * <f64>load<S>(u + at)) * scale;
      rest += gap * gap;
    }
    across = across * yy + along * along * uu * rest;
    along *= multiple;
    uu *= xx;
    u += bytes;
    v += bytes;
  }
  return (1 - along) * (1 - along) * uu + across;
}

function measure(rows: StoreRecord, first: RowRecord, second: RowRecord, scale: f64, keep: f64): f64 {
  const u = valuesOf(first), v = valuesOf(second);
  if (rows.storage == StorageCode.sparse) {
    return sparseDistance(u, u + first.count * ENTRY, v, keep ? v + second.count * ENTRY : v, scale);
  }
  if (rows.axisCount) {
    if (rows.storage == StorageCode.float32) return factorDistance<f32>(rows, u, v, scale, keep);
    return factorDistance<f64>(rows, u, v, scale, keep);
  }
  if (rows.storage == StorageCode.float64) return denseDistance<f64>(u, v, first.count, scale, keep);
  return denseDistance<f32>(u, v, first.count, scale, keep);
}

export function exactDistance(rows: StoreRecord, first: RowRecord, second: RowRecord, scale: f64): f64 {
  return measure(rows, first, second, scale, 1);
}

export function exactNorm(rows: StoreRecord, row: RowRecord, scale: f64): f64 {
  return scale == 1 ? row.norm : measure(rows, row, row, scale, 0);
}

/** The power of two at which to measure again a sum of squares that left float64's range, or else 1. */
export function scaleFor(squares: f64): f64 {
  if (squares >= 1e-250 && squares <= 1e250) return 1;
  return reinterpret<f64>((<u64>(squares < 1 ? 1023 + 600 : 1023 - 600)) << 52);
}

/** The distance itself, not squared, at any scale. */
export function exactGap(rows: StoreRecord, first: RowRecord, second: RowRecord): f64 {
  const squared = exactDistance(rows, first, second, 1);
  const scale = scaleFor(squared);
  return scale == 1 ? sqrt(squared) : sqrt(exactDistance(rows, first, second, scale)) / scale;
}

/** Fills in the norms of a tile's rows. Until a row has a stand-in, an endless error sends its pairs to the exact path. */
export function measureRows(description: pointer, tile: pointer, count: usize): void {
  const rows = changetype<StoreRecord>(description);
  for (let i: usize = 0; i < count; i++) {
    const row = rowAt(tile, i);
    row.norm = row.standInNorm = measure(rows, row, row, 1, 0);
    row.step = 1;
    row.error = Infinity;
  }
}

/** The squared distance between two stand-ins, from their dot product. */
export function estimate(first: RowRecord, second: RowRecord, dot: f64): f64 {
  return first.standInNorm + second.standInNorm - 2 * dot * first.step * second.step;
}

/** How far the true squared distance can be from an estimate, by the triangle inequality. */
export function doubt(first: RowRecord, second: RowRecord, estimated: f64): f64 {
  // The constant covers squares that underflow.
  const error = first.error + second.error + 1e-140;
  return error * (2 * sqrt(abs(estimated)) + error);
}

/** Stores the estimate of one pair's squared distance, then its doubt, so that the bound can be tested by itself. */
export function estimateDistance(first: pointer, second: pointer, dot: f64, target: pointer): void {
  const estimated = estimate(rowAt(first, 0), rowAt(second, 0), dot);
  store<f64>(target, estimated);
  store<f64>(target, doubt(rowAt(first, 0), rowAt(second, 0), estimated), 8);
}
