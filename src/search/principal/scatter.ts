// The scatter of some rows, X^T X about their mean or about zero, as something that can multiply a few vectors.
// Narrow dense rows are summed into that matrix in one pass. Others are held, and each product takes a pass over them. The
// mean is removed implicitly, so sparse rows stay sparse.
import type { Dtype } from "../../base/choices.js";
import { FREE_WORKSPACE } from "../../base/limits.js";
import { sum } from "../../base/numbers.js";
import type { RunContext } from "../../runtime/context.js";
import type { Engine } from "../../runtime/engine.js";
import type { Arena } from "../../runtime/heap.js";
import { Matrix } from "../../runtime/matrix.js";
import { MomentSums, type Moments } from "../../runtime/moments.js";
import { bytesOf } from "../../runtime/rows.js";
import { hold, storedRows, type RowSource } from "../../store/row-source.js";
import { RowStore } from "../../store/row-store.js";
import { TrainingRows } from "../training-rows.js";
import { summedScatter, type RawScatter } from "./summed-scatter.js";

export interface Scatter extends Omit<RawScatter, "origin"> {
  width: number;
  moments: Moments;
}

/** Up to this width, one pass that sums the whole matrix is quicker than the passes that would multiply by it. */
const WIDEST_SUMMED = 2560;
/** So little work is done in float64, whatever the type, so that the weakest directions are right too. */
const SMALL_WORK = 2 ** 32;
/** A non-zero costs as much as this many dense values. */
const SPARSE_COST = 3;
/** float32 leaves too few digits once a mean that is this many times the spread has been taken away. */
const SWAMPING = 10;
/** The shares of the memory budget for rows that are held only for this, and for the parts of a sum. */
const [ROWS_SHARE, PARTS_SHARE] = [0.5, 0.05];
/** The sizes between which float32 keeps all its digits, with room to spare. */
const [LEAST_NARROW, MOST_NARROW] = [1e-20, 1e20];

function entriesOf({ tiles }: RowStore): number {
  return sum(tiles.map((tile) => tile.entries));
}

function workingType(store: RowStore, { means, variances }: Moments, dtype: Dtype): Dtype {
  const isSwamped =
    store.shape.storage === "sparse" && sum(means.map((mean) => mean ** 2)) > SWAMPING ** 2 * sum(variances);
  return isSwamped || 1024 * entriesOf(store) < SMALL_WORK ? "float64" : dtype;
}

/** Sparse rows are held in float32 on trust, and read again if their moments show that to be too little. */
async function holdRows(
  context: RunContext,
  first: RowSource,
  again: RowSource,
  sums: MomentSums,
  dtype: Dtype,
): Promise<RowStore> {
  const holdAs = (source: RowSource, narrow: boolean): Promise<RowStore> =>
    hold(context, { ...source, shape: { ...source.shape, plain: true, narrow } }, { share: ROWS_SHARE });
  const store = await holdAs(first, first.shape.storage === "sparse" && dtype === "float32");
  if (!store.shape.narrow) return store;
  const moments = sums.result();
  const spread = Math.sqrt(sum(moments.variances));
  if (workingType(store, moments, dtype) === "float32" && spread > LEAST_NARROW && spread < MOST_NARROW) return store;
  store.release();
  return holdAs(again, false);
}

function heldScatter(
  context: RunContext,
  arena: Arena,
  store: RowStore,
  moments: Moments,
  options: ScatterOptions,
): RawScatter {
  const sparse = store.shape.storage === "sparse";
  const dtype = workingType(store, moments, options.dtype);
  const memory = PARTS_SHARE * Math.max(context.memory, FREE_WORKSPACE);
  const rows = new TrainingRows(store, arena, dtype, options.centred, memory);
  return {
    origin: rows.means.values,
    scale: rows.scale,
    cost: 2 * entriesOf(store) * (sparse ? SPARSE_COST : 1) * (bytesOf(dtype) / 4),
    times: (vectors, target) => rows.multiplyBoth(vectors, target),
  };
}

/** The same scatter about the mean, which is n r r^T less, where r leads from the origin to the mean. */
function aboutMean(engine: Engine, arena: Arena, raw: RawScatter, { count, means }: Moments): RawScatter["times"] {
  const lead = new Matrix(engine, arena, 1, means.length);
  lead.values.set(means.map((mean, column) => (mean - (raw.origin[column] ?? 0)) * raw.scale));
  return async (vectors, target) => {
    const scratch = engine.arena();
    const along = new Matrix(engine, scratch, 1, vectors.columns);
    await Promise.all([raw.times(vectors, target), along.setProduct(lead, vectors)]);
    along.combine(0, -count, along);
    await target.addProduct(lead, along, { transposed: true });
    scratch.release();
  };
}

export interface ScatterOptions {
  centred: boolean;
  dtype: Dtype;
}

/** Makes one pass over the rows. What the result holds is freed with `arena`, and by `release`. */
export async function scatterOf(
  context: RunContext,
  arena: Arena,
  rows: RowStore | RowSource,
  options: ScatterOptions,
): Promise<Scatter & { release(): void }> {
  const { engine, memory } = context;
  const source = rows instanceof RowStore ? storedRows(context, rows) : rows;
  const { count, shape } = source;
  const { width, storage } = shape;
  const sums = new MomentSums(engine, arena, shape);
  const each: RowSource["each"] = (visit) =>
    source.each(async (block) => {
      // The threads get their work first.
      const visited = visit(block);
      sums.add(block);
      await visited;
    });
  let held: RowStore | undefined;
  let raw: RawScatter;
  const fits = 8 * width ** 2 <= Math.max(memory / 2, FREE_WORKSPACE);
  if (storage !== "sparse" && width <= Math.min(WIDEST_SUMMED, count) && fits) {
    const dtype = count * width ** 2 < SMALL_WORK ? "float64" : options.dtype;
    raw = await summedScatter(engine, arena, { ...source, each }, { ...options, dtype });
  } else {
    if (rows instanceof RowStore) await each(() => Promise.resolve());
    else held = await holdRows(context, { ...source, each }, source, sums, options.dtype);
    raw = heldScatter(context, arena, held ?? (rows as RowStore), sums.result(), options);
  }
  const moments = sums.result();
  const times = options.centred ? aboutMean(engine, arena, raw, moments) : raw.times;
  return { ...raw, width, moments, times, release: () => held?.release() };
}
