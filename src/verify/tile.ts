// A tile is a run of rows in one block that can move to disk and back:
//   a record for each row | the rows, exactly | what distances are estimated from
// The last part is 16-bit rows for dense data, and for sparse data the non-zeros sorted by column.
import { Entries, type Arena, type Heap } from "../kernels/heap.js";
import type { Job } from "../kernels/job.js";
import { ENTRY, ROW_RECORD, VECTOR, bytesOf, isWide, type Storage } from "../kernels/layout.js";
import { roundUp, sum } from "../numbers.js";

/** The u32 fields of a row's record. */
export const RECORD_OFFSET = 8;
export const RECORD_COUNT = 9;

export interface TileShape {
  width: number;
  storage: Storage;
  /** The sizes of the factors, when a row stands for their Kronecker product. */
  factors?: readonly number[];
}

export interface Tile {
  first: number;
  count: number;
  bytes: number;
  /** Where the last part starts, and for sparse data the number of its entries. */
  searchAt: number;
  entries: number;
  /** In memory at `pointer`, or else on disk at `position`. */
  pointer?: number;
  position?: number;
}

/** A tile and where it is for the time being. */
export interface Loaded {
  tile: Tile;
  pointer: number;
}

export function valueBytes(storage: Storage): number {
  return storage === "sparse" ? ENTRY : bytesOf(storage);
}

function quantizedRowBytes({ width }: TileShape): number {
  // A row length that is a multiple of 4 KiB would put every row in the same cache sets.
  const bytes = roundUp(2 * width, VECTOR);
  return bytes % 1024 === 0 ? bytes + 4 * VECTOR : bytes;
}

export function valuesOf({ tile, pointer }: Loaded): number {
  return pointer + tile.count * ROW_RECORD;
}

export function sortByColumn(heap: Heap, loaded: Loaded, counts: readonly number[]): void {
  const { entries: total, searchAt } = loaded.tile;
  const [source, sorted] = [valuesOf(loaded), loaded.pointer + searchAt].map(
    (pointer) => new Entries(heap, pointer, total),
  );
  const rowOf = new Uint32Array(total);
  counts.reduce((start, count, row) => (rowOf.fill(row, start, start + count), start + count), 0);
  // One 64-bit key an entry, column above place, lets the native sort do the work.
  const keys = new Uint32Array(2 * total);
  for (let at = 0; at < total; at++) {
    keys[2 * at] = at;
    keys[2 * at + 1] = source.column(at);
  }
  new BigUint64Array(keys.buffer).sort();
  for (let at = 0; at < total; at++) sorted.set(at, keys[2 * at + 1], source.value(keys[2 * at]), rowOf[keys[2 * at]]);
}

/** Makes room for a tile and writes its records, but not yet its rows. `counts` has the values in each row. */
export function layOutTile(arena: Arena, shape: TileShape, first: number, counts: readonly number[]): Loaded {
  const { heap } = arena;
  const size = valueBytes(shape.storage);
  const [count, entries] = [counts.length, sum(counts)];
  const valuesAt = count * ROW_RECORD;
  const searchAt = roundUp(valuesAt + entries * size, 64);
  const sparse = shape.storage === "sparse";
  const bytes =
    searchAt + (sparse ? entries * ENTRY : shape.factors ? 0 : roundUp(count, 4) * quantizedRowBytes(shape));
  const pointer = arena.take(bytes);
  counts.reduce((at, values, row) => {
    const record = heap.u32(pointer + row * ROW_RECORD, ROW_RECORD / 4);
    record[RECORD_OFFSET] = at - row * ROW_RECORD;
    record[RECORD_COUNT] = values;
    return at + values * size;
  }, valuesAt);
  return { tile: { first, count, bytes, searchAt, entries }, pointer };
}

export function hasQuantizedRows(shape: TileShape): boolean {
  return shape.storage !== "sparse" && !shape.factors;
}

export function addQuantizing(job: Job, shape: TileShape, { tile, pointer }: Loaded, centre: number): void {
  job.call("clear", pointer + tile.searchAt, tile.bytes - tile.searchAt);
  job.call(
    "quantizeRows",
    pointer,
    tile.count,
    isWide(shape.storage),
    centre,
    pointer + tile.searchAt,
    quantizedRowBytes(shape),
  );
}

/** Adds the calls that write the dot products of two tiles' rows. With `upper`, a tile against itself may skip j <= i. */
export function addDots(
  job: Job,
  shape: TileShape,
  left: Loaded,
  right: Loaded,
  upper: boolean,
  dots: number,
  stride: number,
): void {
  const [from, to] = [left, right].map(({ tile, pointer }) => pointer + tile.searchAt);
  if (shape.storage === "sparse") job.call("sparseDots", from, left.tile.entries, to, right.tile.entries, dots, stride);
  if (!hasQuantizedRows(shape)) return;
  const half = upper && left.tile === right.tile;
  job.call("quantizedDots", from, left.tile.count, to, right.tile.count, quantizedRowBytes(shape), half, dots, stride);
}
