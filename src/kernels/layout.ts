// The sizes and codes that the AssemblyScript kernels and their callers agree on.
import type { Dtype } from "../types.js";

/** Bytes that one coordinate takes in a strip. */
export const STRIP = 64;
/** The float32 rows of a strip. Blocks of any other multiple leave SIMD lanes idle. */
export const LANES = STRIP / 4;
export const VECTOR = 16;
/** Bytes of one non-zero of a sparse row: column (u32), row within its tile (u32), value (f64). */
export const ENTRY = 16;
export const LIST_HEADER = 16;
/** Bytes of the record that a tile holds for each row. */
export const ROW_RECORD = 48;
export const WORST_PAIRS = 10;
export const HISTOGRAM_BINS = 480;

export const Family = { signs: 0, normal: 1, thirds: 2, blocks: 3, bernoulli: 4, kronecker: 5 } as const;
export const Role = { number: 0, carried: 1, dropped: 2, list: 3, empty: 4 } as const;
export const StorageCode = { float32: 0, float64: 1, sparse: 2 } as const;
export const MetricCode = { squared: 0, distance: 1, dot: 2 } as const;

export type Storage = Dtype | "sparse";

/** Rows in kernel memory. Dense rows lie end to end. Sparse rows are entries sorted by column, without repeats. */
export interface Rows {
  count: number;
  width: number;
  storage: Storage;
  values: number;
  /** For sparse rows, count + 1 u32: the entry at which each row starts. */
  offsets?: number;
}

export function bytesOf(dtype: Storage): number {
  return dtype === "float32" ? 4 : 8;
}

export function isWide(dtype: Storage): boolean {
  return dtype !== "float32";
}

export function sliceRows(rows: Rows, first: number, count: number): Rows {
  const { width, storage, values, offsets } = rows;
  if (offsets !== undefined) return { count, width, storage, values, offsets: offsets + 4 * first };
  return { count, width, storage, values: values + first * width * bytesOf(storage) };
}
