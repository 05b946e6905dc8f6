// Dot products between two tiles of dense stand-ins, from which distances are estimated: dots[i * stride + j], int32.
import { pointer } from "../layout";

const ROW_BLOCK: usize = 32;

function addDots(sum: v128, left: v128, right: v128): v128 {
  return i32x4.add(sum, i32x4.dot_i16x8_s(left, right));
}

function addTotals(first: v128, second: v128, target: usize): void {
  const halves = i32x4.add(v128.shuffle<i32>(first, second, 0, 4, 1, 5), v128.shuffle<i32>(first, second, 2, 6, 3, 7));
  const totals = i32x4.add(halves, v128.shuffle<i64>(halves, halves, 1, 1));
  v128.store64_lane(target, i32x4.add(v128.load64_zero(target), totals), 0);
}

/** Four rows against two. */
function dotTile(left: usize, right: usize, rowBytes: usize, bytes: usize, dots: usize, dotBytes: usize): void {
  let a0 = i32x4.splat(0), a1 = a0, b0 = a0, b1 = a0, c0 = a0, c1 = a0, d0 = a0, d1 = a0;
  const end = left + bytes;
  const twoRows = 2 * rowBytes, threeRows = 3 * rowBytes;
  do {
    const first = v128.load(right), second = v128.load(right + rowBytes);
    const a = v128.load(left);
    a0 = addDots(a0, a, first); a1 = addDots(a1, a, second);
    const b = v128.load(left + rowBytes);
    b0 = addDots(b0, b, first); b1 = addDots(b1, b, second);
    const c = v128.load(left + twoRows);
    c0 = addDots(c0, c, first); c1 = addDots(c1, c, second);
    const d = v128.load(left + threeRows);
    d0 = addDots(d0, d, first); d1 = addDots(d1, d, second);
    left += 16;
    right += 16;
  } while (left < end);
  addTotals(a0, a1, dots);
  addTotals(b0, b1, dots + dotBytes);
  addTotals(c0, c1, dots + 2 * dotBytes);
  addTotals(d0, d1, dots + 3 * dotBytes);
}

/**
 * Adds the products of the first `bytes` of the rows, a multiple of STRIP. Both sides have room for their rows rounded up
 * to 4. With `upper`, only j > i is needed.
 */
export function quantizedDots(
  left: pointer, leftRows: usize, right: pointer, rightRows: usize, rowBytes: usize, bytes: usize, upper: bool,
  dots: pointer, stride: usize,
): void {
  for (let block: usize = 0; block < rightRows; block += ROW_BLOCK) {
    for (let i: usize = 0; i < leftRows; i += 4) {
      for (let j = upper ? max(block, i) : block; j < min(block + ROW_BLOCK, rightRows); j += 2) {
        dotTile(left + i * rowBytes, right + j * rowBytes, rowBytes, bytes, dots + (i * stride + j) * 4, stride * 4);
      }
    }
  }
}
