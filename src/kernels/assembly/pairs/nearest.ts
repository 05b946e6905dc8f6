// Exact search. A row's cost is its distance from the query, or for `dot` minus their inner product.
// Each query keeps a heap of `count` pairs of float64 (cost, row), with the worst on top.
import { ENTRY, MetricCode, RowRecord, StorageCode, StoreRecord, pointer } from "../layout";
import { addProductOf, loadPair, sumOfPair } from "../lanes";
import { doubt, estimate, exactDistance, exactGap, rowAt, valuesOf } from "./distance";

const PAIR: usize = 16;

function denseDot<S>(u: usize, v: usize, count: usize): f64 {
  let even = f64x2.splat(0), odd = even, at: usize = 0;
  const end = count * sizeof<S>(), half: usize = 2 * sizeof<S>();
  for (; at + 2 * half <= end; at += 2 * half) {
    even = addProductOf<f64>(even, loadPair<S>(u + at), loadPair<S>(v + at));
    odd = addProductOf<f64>(odd, loadPair<S>(u + at + half), loadPair<S>(v + at + half));
  }
  let sum = sumOfPair(f64x2.add(even, odd));
  for (; at < end; at += sizeof<S>()) sum += <f64>load<S>(u + at) * <f64>load<S>(v + at);
  return sum;
}

function sparseDot(u: usize, uEnd: usize, v: usize, vEnd: usize): f64 {
  let sum: f64 = 0;
  while (u < uEnd && v < vEnd) {
    const left = load<u32>(u), right = load<u32>(v);
    if (left == right) sum += load<f64>(u, 8) * load<f64>(v, 8);
    u += <usize>(left <= right) * ENTRY;
    v += <usize>(right <= left) * ENTRY;
  }
  return sum;
}

function costOf(rows: StoreRecord, metric: u32, query: RowRecord, row: RowRecord): f64 {
  // A row of zeros has a cosine of 0 with any other, as if it were a unit row at a right angle.
  if (metric == MetricCode.cosine && (query.norm == 0 || row.norm == 0)) return Math.SQRT2;
  if (metric != MetricCode.dot) return exactGap(rows, query, row);
  // Factors have only their distance.
  if (rows.axisCount) return 0.5 * (exactDistance(rows, query, row, 1) - query.norm - row.norm);
  const u = valuesOf(query), v = valuesOf(row);
  if (rows.storage == StorageCode.sparse) return -sparseDot(u, u + query.count * ENTRY, v, v + row.count * ENTRY);
  return rows.storage == StorageCode.float64 ? -denseDot<f64>(u, v, row.count) : -denseDot<f32>(u, v, row.count);
}

/** The cost of one row for one query, from their records. */
export function pairCost(description: pointer, metric: u32, query: pointer, row: pointer): f64 {
  return costOf(changetype<StoreRecord>(description), metric, rowAt(query, 0), rowAt(row, 0));
}

function isWorse(pair: usize, cost: f64, row: f64): bool {
  return load<f64>(pair) > cost || (load<f64>(pair) == cost && load<f64>(pair, 8) > row);
}

function replaceWorst(heap: usize, bytes: usize, cost: f64, row: f64): void {
  let at: usize = 0;
  for (let child = PAIR; child < bytes; child = 2 * at + PAIR) {
    const left = heap + child;
    if (child + PAIR < bytes && isWorse(left + PAIR, load<f64>(left), load<f64>(left, 8))) child += PAIR;
    if (!isWorse(heap + child, cost, row)) break;
    v128.store(heap + at, v128.load(heap + child));
    at = child;
  }
  store<f64>(heap + at, cost);
  store<f64>(heap + at, row, 8);
}

/**
 * Offers a tile's rows, numbered from `firstRow`, to each query. Tiles must come in order, so that of equals the
 * earlier row stays. `selves` has a float64 for each query: the row that it must not find, or -1. If there are
 * `owners`, they are a u32 for each of the tile's rows: the row that it counts as. An estimate whose doubt is less
 * than the share `slack` of it is taken as it is.
 */
export function keepNearest(
  description: pointer, metric: u32, queries: pointer, queryCount: usize, selves: pointer, owners: pointer, rows: pointer,
  rowCount: usize, firstRow: f64, dots: pointer, stride: usize, heaps: pointer, count: usize, slack: f64,
): void {
  for (let i: usize = 0; i < queryCount; i++, heaps += count * PAIR, dots += stride * 4) {
    const u = rowAt(queries, i);
    let worst = load<f64>(heaps);
    for (let j: usize = 0; j < rowCount; j++) {
      const v = rowAt(rows, j);
      const estimated = estimate(u, v, <f64>load<i32>(dots + j * 4));
      if (metric == MetricCode.dot) {
        // -2 u.v = |u - v|^2 - |u|^2 - |v|^2. The factor covers the rounding of the norms.
        if (estimated - doubt(u, v, estimated) - (u.norm + v.norm) * (1 + 1e-9) > 2 * worst) continue;
      } else {
        // The triangle inequality, as in `doubt`, without its square root.
        const reach = worst + u.error + v.error + 1e-140;
        if (estimated > reach * reach) continue;
      }
      const row = firstRow + <f64>j;
      if ((owners ? <f64>load<u32>(owners + j * 4) : row) == load<f64>(selves + i * 8)) continue;
      let cost = metric == MetricCode.dot ? 0.5 * (estimated - u.norm - v.norm) : sqrt(estimated);
      if (!(slack > 0 && min(u.norm, v.norm) > 0 && doubt(u, v, estimated) < slack * estimated))
        cost = costOf(changetype<StoreRecord>(description), metric, u, v);
      if (!(cost < worst)) continue;
      replaceWorst(heaps, count * PAIR, cost, row);
      worst = load<f64>(heaps);
    }
  }
}

/** Sorts each heap, nearest first. */
export function sortNearest(heaps: pointer, queryCount: usize, count: usize): void {
  for (; queryCount; queryCount--, heaps += count * PAIR) {
    for (let bytes = (count - 1) * PAIR; bytes; bytes -= PAIR) {
      const cost = load<f64>(heaps + bytes), row = load<f64>(heaps + bytes, 8);
      v128.store(heaps + bytes, v128.load(heaps));
      replaceWorst(heaps, bytes, cost, row);
    }
  }
}
