// The non-zeros of sparse rows: joined from the arrays that a file holds, and narrowed.
import { ENTRY, NARROW_ENTRY, pointer } from "./layout";

/** Whether the columns rose within the width, and the values were finite. */
function joinRow<C, V>(columns: usize, values: usize, at: usize, step: isize, width: u32, target: usize, end: usize): bool {
  let last: i32 = -1;
  for (; target < end; target += ENTRY, at += step) {
    const given = load<C>(columns + at * sizeof<C>()), value = load<V>(values + at * sizeof<V>());
    const column = <i32>given;
    if (column <= last || (isFloat<C>() && <C>column != given) || value - value != 0) return false;
    store<u64>(target, <u32>column);
    store<f64>(target, <f64>value, 8);
    last = column;
  }
  return <u32>(last + 1) <= width;
}

function join<C, V>(
  starts: usize, columns: usize, values: usize, row: usize, rows: usize, width: u32, offsets: usize, entries: usize,
): usize {
  for (; row < rows; row++) {
    const start = load<u32>(starts + 4 * row), count = load<u32>(starts + 4 * row, 4) - start;
    const offset = load<u32>(offsets + 4 * row);
    const target = entries + offset * ENTRY, end = target + count * ENTRY;
    // Cell Ranger lists a cell's genes from last to first.
    if (!joinRow<C, V>(columns, values, start, 1, width, target, end)) {
      if (!joinRow<C, V>(columns, values, start + count - 1, -1, width, target, end)) break;
    }
    store<u32>(offsets + 4 * row, offset + count, 4);
  }
  return row;
}

/**
 * Fills in sparse rows from row `first` on, and returns the first that is out of order or needs an error, or else `rows`.
 * `starts` is u32, and `columns` int32 or float64.
 */
export function joinEntries(
  starts: pointer, columns: pointer, columnsFloat64: bool, values: pointer, valuesFloat64: bool, first: usize, rows: usize,
  width: u32, offsets: pointer, entries: pointer,
): usize {
  if (columnsFloat64 && valuesFloat64) return join<f64, f64>(starts, columns, values, first, rows, width, offsets, entries);
  if (columnsFloat64) return join<f64, f32>(starts, columns, values, first, rows, width, offsets, entries);
  if (valuesFloat64) return join<i32, f64>(starts, columns, values, first, rows, width, offsets, entries);
  return join<i32, f32>(starts, columns, values, first, rows, width, offsets, entries);
}

export function narrowEntries(source: pointer, count: usize, target: pointer): void {
  for (; count; count--, source += ENTRY, target += NARROW_ENTRY) {
    store<u32>(target, load<u32>(source));
    store<f32>(target, <f32>load<f64>(source, 8), 4);
  }
}
