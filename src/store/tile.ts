// A tile is a run of rows in one block that can move to disk and back:
//   a record for each row | the rows, exactly | their stand-ins, from which distances are estimated
import { roundUp, sum } from "../base/numbers.js";
import { ENTRY, NARROW_ENTRY, RowRecord, STAND_IN_ENTRY, STRIP } from "../kernels/generated/layout.js";
import { past, type Pointer } from "../kernels/pointer.js";
import type { Arena } from "../runtime/heap.js";
import { writeRecord } from "../runtime/records.js";
import { bytesOf, type Storage } from "../runtime/rows.js";

/** The most non-zeros in the centre of sparse rows. */
export const MOST_CENTRED_COLUMNS = 8;

export interface TileShape {
  width: number;
  storage: Storage;
  /** The sizes of the factors, when a row stands for their Kronecker product. */
  factors?: readonly number[];
  /** Whether rows are scaled to unit length as they are stored. */
  unit?: boolean;
  /** Whether no distances will be estimated, so that tiles need no stand-ins. */
  plain?: boolean;
  /** Whether plain sparse rows are held in float32, in half the room. */
  narrow?: boolean;
}

export interface Tile {
  first: number;
  count: number;
  bytes: number;
  standInsAt: number;
  /** The values in all its rows. */
  entries: number;
  /** In memory at `pointer`, or else on disk at `position`. */
  pointer?: Pointer;
  position?: number;
}

/** A tile and where it is for the time being. */
export interface LoadedTile {
  tile: Tile;
  pointer: Pointer;
}

export function valueBytes({ storage, narrow }: TileShape): number {
  return storage !== "sparse" ? bytesOf(storage) : narrow ? NARROW_ENTRY : ENTRY;
}

export function hasStandIns({ factors, plain }: TileShape): boolean {
  return !factors && !plain;
}

export function standInRowBytes({ width }: TileShape): number {
  // A row length that is a multiple of 4 KiB would put every row in the same cache sets.
  const bytes = roundUp(2 * width, STRIP);
  return bytes % 1024 === 0 ? bytes + STRIP : bytes;
}

/** Centring can add entries to a sparse row. */
export function mostStandInEntries({ count, entries }: Pick<Tile, "count" | "entries">): number {
  return entries + count * MOST_CENTRED_COLUMNS;
}

function standInBytes(shape: TileShape, count: number, entries: number): number {
  if (!hasStandIns(shape)) return 0;
  // One more entry marks the end.
  if (shape.storage === "sparse") return (mostStandInEntries({ count, entries }) + 1) * STAND_IN_ENTRY;
  return roundUp(count, 4) * standInRowBytes(shape);
}

export function valuesOf({ tile, pointer }: LoadedTile): Pointer {
  return past(pointer, tile.count * RowRecord.bytes);
}

/** Makes room for a tile and writes its records, but not yet its rows. `counts` has the values in each row. */
export function layOutTile(arena: Arena, shape: TileShape, first: number, counts: readonly number[]): LoadedTile {
  const { heap } = arena;
  const size = valueBytes(shape);
  const [count, entries] = [counts.length, sum(counts)];
  const valuesAt = count * RowRecord.bytes;
  const standInsAt = roundUp(valuesAt + entries * size, 64);
  const bytes = standInsAt + standInBytes(shape, count, entries);
  const pointer = arena.take(bytes);
  for (let row = 0, at = valuesAt; row < count; row++) {
    const start = row * RowRecord.bytes;
    writeRecord(heap, past(pointer, start), RowRecord, { offset: at - start, count: counts[row] });
    at += counts[row] * size;
  }
  return { tile: { first, count, bytes, standInsAt, entries }, pointer };
}
