// The sizes, codes and records that the kernels and their callers agree on. The build turns this file into
// src/kernels/generated/layout.ts, with the offsets of each record's fields as the compiler laid them out.

/** An address in the shared memory. The generated wrappers take only a Pointer for it. */
export type pointer = usize;

/** Bytes that one coordinate takes in a strip: 16 float32 rows or 8 float64 rows side by side. */
export const STRIP: usize = 64;
/** The float32 rows of a strip. Blocks of any other multiple leave SIMD lanes idle. */
export const LANES: usize = STRIP / 4;
export const VECTOR: usize = 16;
/** Bytes of one non-zero of a sparse row: column (u32), row within its tile (u32), value (f64). */
export const ENTRY: usize = 16;
/** The same where float32 will do: column (u32), value (f32). */
export const NARROW_ENTRY: usize = 8;
/** A non-zero of a sparse row's stand-in: column (u32), row within its tile (u16), value (i16). */
export const STAND_IN_ENTRY: usize = 8;
/** Ends a list of non-zeros. No row has a column so high. */
export const LAST_COLUMN: u32 = 0x7fffffff;
/** The values of a digit, when non-zeros are sorted by column. */
export const SORTING_BINS: usize = 2048;
/** The most rows in a tile. */
export const TILE_ROWS: usize = 256;
/** A column of two sparse tiles is crowded if more than one in this many rows use it, as a geometric mean of the two. */
export const CROWDED: usize = 10;
/** The crowded columns that are multiplied at a time, and the bytes of a row of them. They stay in L2. */
export const PANEL_COLUMNS: usize = 768;
export const PANEL_ROW: usize = 2 * PANEL_COLUMNS + STRIP;
/** The sums of a sparse row's outputs have room for a multiple of this many. */
export const SUMS_RUN: usize = 512;
/** Bytes before the entries of a column in the list form. */
export const LIST_HEADER: usize = 16;
/** Tables of signed sums that share one pass over the outputs. */
export const TABLES: usize = 6;
/** Reflections are applied this many at a time, and each such block starts with this many floats. */
export const REFLECTION_BLOCK: usize = 4;
export const REFLECTION_HEADER: usize = 16;
/** Coordinates that a reflection sums at a time: they then stay in L1, and short sums round less. */
export const REFLECTION_RUN: usize = 128;
/** float64 values in the sketch of a row, and the vectors of weights that make it. */
export const SKETCH: usize = 4;
export const SKETCH_WEIGHTS: usize = 2100;
/** The bytes after which they repeat: a prime number of strips, which no layout of columns is likely to share. */
export const SKETCH_PERIOD: usize = 509 * STRIP;
/** The bytes by which the second run of weights follows the first. */
export const SKETCH_SHIFT: usize = 9 * STRIP;
/** Sketches kept to compare later rows with. */
export const REMEMBERED_ROWS: usize = 4096;
/** The most bytes that a printed number takes, with its separator. */
export const PRINTED_NUMBER: usize = 26;
export const WORST_PAIRS: usize = 10;
export const HISTOGRAM_BINS: usize = 480;

/** Where the table of powers of ten lies, and the exponents that it covers. */
export const POWER_TABLE: usize = 16384;
export const LEAST_POWER: i32 = -343;
export const GREATEST_POWER: i32 = 324;

export enum Family { signs, normal, thirds, blocks, bernoulli, kronecker }
export enum Role { number, carried, dropped, list, empty }
export enum StorageCode { float32, float64, sparse }
export enum MetricCode { squared, distance, dot, cosine }
export enum Fault { none, damaged, beyondHistory }

/** A matrix that is defined entry by entry. */
@unmanaged
export class MatrixRecord {
  seed!: f64;
  /** Non-zeros a column for blocks, the density for bernoulli, the number of axes for kronecker. */
  parameter!: f64;
  family!: u32;
  stream!: u32;
  part!: u32;
  k!: usize;
  columnBytes!: usize;
  /** For kronecker, the sizes of the axes as u32. Axis i draws from part + i. */
  axes!: usize;
}

/** How all the rows of a store are held. */
@unmanaged
export class StoreRecord {
  storage!: u32;
  /** More than 0 when a row is the factors of a Kronecker product; `axes` then holds their sizes as u32. */
  axisCount!: u32;
  axes!: usize;
}

/** A tile starts with one of these for each row. */
@unmanaged
export class RowRecord {
  /** The squared length of the row. */
  norm!: f64;
  /** The squared length of the stand-in from which distances are estimated. */
  standInNorm!: f64;
  /** What one unit of the stand-in is worth. */
  step!: f64;
  /** A bound on how far the stand-in moves any distance. */
  error!: f64;
  /** Where the values start, counted from this record so that the tile can move. */
  offset!: u32;
  /** Values in a dense row, or non-zeros in a sparse one. */
  count!: u32;
}

/** After it come WORST_PAIRS of PairRecord, then HISTOGRAM_BINS of u32. */
@unmanaged
export class TallyRecord {
  metric!: f64;
  /** The edges of the band, which are inside it. */
  low!: f64;
  high!: f64;
  /** The histogram covers 1 - span to 1 + span. */
  span!: f64;
  /** An estimated ratio with more doubt than this is measured exactly. */
  tolerance!: f64;
  /** A pair that deviates less than this is not among the worst. */
  threshold!: f64;
  minRatio!: f64;
  maxRatio!: f64;
  ratioSum!: f64;
  rated!: f64;
  violations!: f64;
  /** Those of the violations that are a row against itself. */
  rowViolations!: f64;
  duplicates!: f64;
  brokenDuplicates!: f64;
  worstCount!: f64;
  /** How many pairs the last screening listed. */
  listedCount!: f64;
  /** Pairs whose ratio is further than this from 1 are added to `strays`, which has room for all, or is 0. */
  strayFrom!: f64;
  strays!: usize;
  strayCount!: u32;
}

/** How far the columns of two sparse tiles have been matched up. */
@unmanaged
export class JoinRecord {
  left!: usize;
  right!: usize;
  /** The bytes in use of each row of the panel. */
  filled!: usize;
}

/** A pair whose estimate is not enough. */
@unmanaged
export class ListedRecord {
  i!: u32;
  j!: u32;
  ratio!: f64;
  /** How far the true ratio can be from it, or -1 if the estimate cannot be trusted. */
  slack!: f64;
  /** The estimate of the original squared distance. */
  original!: f64;
}

@unmanaged
export class PairRecord {
  i!: f64;
  j!: f64;
  ratio!: f64;
  /** The two distances, not squared. */
  original!: f64;
  reduced!: f64;
}

/** A pair that an optimiser is to work on. */
@unmanaged
export class StrayRecord {
  i!: u32;
  j!: u32;
  /** The original distance, not squared. The loss of neighbours keeps its target here. */
  gap!: f64;
  /** How far its ratio is from 1. */
  deviation!: f64;
  /** Its weight in the gradient. */
  weight!: f64;
}

/** Every decoding kernel starts its state with this. */
@unmanaged
export class Progress {
  /** What the last call took and gave. */
  consumed!: u32;
  produced!: u32;
  fault!: u32;
  /** How many of the last bytes of output the next call needs in front of its target. */
  reach!: u32;
  /** Whether the input must not end here, even if the output is complete. */
  unfinished!: u32;
}
