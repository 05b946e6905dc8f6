// Dot products between two tiles of sparse stand-ins, a column at a time, so that rows with no column in common cost
// nothing. A column that many pairs share is quicker done dense, so it is set aside in a panel for panelDots.
import { CROWDED, JoinRecord, LAST_COLUMN, PANEL_COLUMNS, PANEL_ROW, STAND_IN_ENTRY, STRIP, TILE_ROWS, pointer } from "../layout";
import { quantizedDots } from "./gram";

function endOfColumn(entry: usize, column: u32): usize {
  while (load<u32>(entry) == column) entry += STAND_IN_ENTRY;
  return entry;
}

function addProducts(left: usize, leftEnd: usize, right: usize, rightEnd: usize, dots: usize, dotBytes: usize): void {
  for (; left < leftEnd; left += STAND_IN_ENTRY) {
    const line = dots + load<u16>(left, 4) * dotBytes, value = <i32>load<i16>(left, 6);
    let match = right;
    do {
      const target = line + <usize>load<u16>(match, 4) * 4;
      store<i32>(target, load<i32>(target) + value * <i32>load<i16>(match, 6));
      match += STAND_IN_ENTRY;
    } while (match < rightEnd);
  }
}

/** Writes one column of a side of the panel. Its rows are cleared a STRIP at a time, as they come to be needed. */
function setAside(entry: usize, end: usize, side: usize, rows: usize, at: usize): void {
  if (at % STRIP == 0) {
    const zero = i32x4.splat(0);
    for (let row = side + at; row < side + rows * PANEL_ROW; row += PANEL_ROW) {
      v128.store(row, zero); v128.store(row, zero, 16); v128.store(row, zero, 32); v128.store(row, zero, 48);
    }
  }
  for (; entry < end; entry += STAND_IN_ENTRY) store<u16>(side + at + load<u16>(entry, 4) * PANEL_ROW, load<u16>(entry, 6));
}

/**
 * Goes on from where the JoinRecord `state` says, until the entries end or the panel is full. The panel has TILE_ROWS
 * rows for the left tile, and as many for the right.
 */
export function joinColumns(
  state: pointer, leftRows: usize, rightRows: usize, panel: pointer, dots: pointer, stride: usize,
): void {
  const join = changetype<JoinRecord>(state);
  let left = join.left, right = join.right, filled: usize = 0;
  while (filled < 2 * PANEL_COLUMNS) {
    const column = load<u32>(left);
    if (column == LAST_COLUMN) break;
    while (load<u32>(right) < column) right += STAND_IN_ENTRY;
    const leftEnd = endOfColumn(left, column), rightEnd = endOfColumn(right, column);
    const pairs = ((leftEnd - left) / STAND_IN_ENTRY) * ((rightEnd - right) / STAND_IN_ENTRY);
    if (pairs * CROWDED * CROWDED > max<usize>(leftRows, 4) * max<usize>(rightRows, 4)) {
      setAside(left, leftEnd, panel, leftRows, filled);
      setAside(right, rightEnd, panel + TILE_ROWS * PANEL_ROW, rightRows, filled);
      filled += 2;
    } else if (pairs) addProducts(left, leftEnd, right, rightEnd, dots, stride * 4);
    left = leftEnd;
    right = rightEnd;
  }
  join.left = left;
  join.right = right;
  join.filled = (filled + STRIP - 1) & ~(STRIP - 1);
}

/** Adds the products of the columns that the last call of joinColumns set aside. */
export function panelDots(
  state: pointer, leftRows: usize, rightRows: usize, panel: pointer, upper: bool, dots: pointer, stride: usize,
): void {
  const bytes = changetype<JoinRecord>(state).filled;
  if (bytes) quantizedDots(panel, leftRows, panel + TILE_ROWS * PANEL_ROW, rightRows, PANEL_ROW, bytes, upper, dots, stride);
}
