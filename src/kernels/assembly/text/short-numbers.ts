// Reads numbers of up to 15 bytes with no exponent, each in one vector and without a branch on its form. Such a number
// has fewer than 2^53 units, so one exact division gives the nearest float64.
import { exactPower } from "./powers";

/** Reads while each number is short and followed by the delimiter. Stores how many, and returns where they end. */
export function parseShortNumbers(
  at: usize, delimiter: u32, decimalMark: u32, most: usize, target: usize, state: usize,
): usize {
  const delimiters = i8x16.splat(<i8>delimiter), marks = i8x16.splat(<i8>decimalMark), zeros = i8x16.splat(0x30);
  const places = i8x16(-16, -15, -14, -13, -12, -11, -10, -9, -8, -7, -6, -5, -4, -3, -2, -1);
  const start = target;
  for (const end = target + most * 8; target < end; target += 8) {
    const bytes = v128.load(at);
    const length = ctz(i8x16.bitmask(i8x16.eq(bytes, delimiters)) | 0x10000);
    const inside = (1 << length) - 1;
    const negative = i32(load<u8>(at) == 0x2d);
    const others = i8x16.bitmask(i8x16.add_sat_u(i8x16.sub(bytes, zeros), i8x16.splat(118))) & inside;
    const mark = i8x16.bitmask(i8x16.eq(bytes, marks)) & inside;
    if ((others ^ (mark | negative)) | (mark & (mark - 1)) | (length >> 4) | i32(others == inside)) break;

    // Right-aligns the digits, closing the gap at the mark. The minus sign saturates to a zero.
    const afterMark = 32 - clz(mark);
    let order = i8x16.add(places, i8x16.splat(<i8>length));
    order = i8x16.add(order, i8x16.gt_s(i8x16.splat(<i8>afterMark), order));
    const digits = i8x16.swizzle(i8x16.sub_sat_u(bytes, zeros), order);
    const pairs = i16x8.shr_u(i16x8.mul(digits, i16x8.splat(2561)), 8);
    const fours = i32x4.dot_i16x8_s(pairs, i32x4.splat(0x00010064));
    const eights = i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(fours, fours), i32x4.splat(0x00012710));
    const halves = <u64>i64x2.extract_lane(eights, 0);
    const units = <i64>((halves & 0xffffffff) * 100000000 + (halves >> 32));
    const value = <f64>units / exactPower((length - afterMark) & -i32(mark != 0));
    store<u64>(target, reinterpret<u64>(value) | ((<u64>negative) << 63));
    at += <usize>length + 1;
  }
  store<u32>(state, <u32>((target - start) >> 3));
  return at;
}
