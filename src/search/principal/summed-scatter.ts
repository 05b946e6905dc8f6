// The whole d x d scatter of dense rows, summed in one pass that holds only a slab of them.
import type { Dtype } from "../../base/choices.js";
import { STRIP } from "../../kernels/generated/layout.js";
import { past, type Pointer } from "../../kernels/pointer.js";
import type { Engine } from "../../runtime/engine.js";
import type { Arena } from "../../runtime/heap.js";
import { Matrix } from "../../runtime/matrix.js";
import { DenseRows, bytesOf } from "../../runtime/rows.js";
import { findCentre } from "../../store/centre.js";
import type { RowSource } from "../../store/row-source.js";
import { dotsBytes } from "../../store/stand-ins.js";
import { scaleFor } from "../training-rows.js";

/** The scatter of rows that have had `origin` taken away and been multiplied by `scale`. */
export interface RawScatter {
  /** Empty for the origin at zero. */
  origin: ArrayLike<number>;
  scale: number;
  /** The work for each vector, counted in dense float32 multiply-adds. */
  cost: number;
  /** Both have a column for each vector. */
  times: (vectors: Matrix, target: Matrix) => Promise<void>;
}

/** A slab is cut into panels of this many columns, and each pair of panels gives one square of the sum. */
const PANEL = 64;
/** Fixed, since it is the length of the sums that are made in the working type. */
const SLAB_ROWS = 1024;
/** The rows that give the origin and the scale. */
const FIRST_ROWS = 256;

class Slab {
  count = 0;
  /** The products of the rows that it held last. */
  summed: Promise<unknown> = Promise.resolve();
  readonly panelBytes: number;
  readonly pointer: Pointer;

  constructor(arena: Arena, panels: number, size: number) {
    // The spare bytes keep the panels out of each other's cache sets.
    this.panelBytes = SLAB_ROWS * PANEL * size + 192;
    this.pointer = arena.zeroed(panels * this.panelBytes);
  }
}

/** The part of the sum that two panels give. */
interface Square {
  down: number;
  across: number;
  total: Matrix;
}

type AddSlab = (slab: Slab, squares: Square[]) => Promise<void>;

function inFloat64(engine: Engine): AddSlab {
  const strides = { rowStride: 8, depthStride: 8 * PANEL };
  return ({ pointer, panelBytes, count: depth }, squares) =>
    engine.runEach(squares, (job, { down, across, total }) => {
      const [left, right] = [down, across].map((panel) => past(pointer, panel * panelBytes));
      const target = job.scratch("square", total.values.byteLength);
      job.clear({ target, bytes: total.values.byteLength });
      job.addProduct({ left, ...strides, right, target, rows: PANEL, depth, columns: PANEL, float64: true });
      job.combine({ target: total.pointer, keep: 1, source: target, factor: 1, count: PANEL * PANEL, float64: true });
    });
}

/**
 * For float32 slabs, at over twice the speed. Each column of a slab has its own scale, and is rounded by about 2e-4 of its
 * spread. The sums are exact, and those errors average out over the rows.
 */
function inIntegers(engine: Engine, arena: Arena, panels: number): AddSlab {
  // The spare zeros keep the columns out of each other's cache sets.
  const rowBytes = 2 * SLAB_ROWS + STRIP;
  const rounded = Array.from({ length: panels }, () => ({
    target: arena.zeroed(PANEL * rowBytes),
    steps: arena.take(8 * PANEL),
  }));
  const sizes = { leftRows: PANEL, rightRows: PANEL, rowBytes, bytes: 2 * SLAB_ROWS, stride: PANEL, upper: false };
  return async ({ pointer, panelBytes, count }, squares) => {
    await engine.runEach([...rounded.keys()], (job, at) => {
      const panel = past(pointer, at * panelBytes);
      job.clear({ target: past(panel, 4 * PANEL * count), bytes: 4 * PANEL * (SLAB_ROWS - count) });
      job.quantizeColumns({ ...rounded[at], panel, rows: SLAB_ROWS, columns: PANEL, rowBytes });
    });
    await engine.runEach(squares, (job, { down, across, total }) => {
      const [left, right, dots] = [rounded[down], rounded[across], job.scratch("square", dotsBytes(PANEL))];
      job.clear({ target: dots, bytes: dotsBytes(PANEL) });
      job.quantizedDots({ left: left.target, right: right.target, dots, ...sizes });
      job.addScaledDots({ target: total.pointer, dots, size: PANEL, leftSteps: left.steps, rightSteps: right.steps });
    });
  };
}

/** Passes the rows on, but first shows `begin` a fixed number of them together, however the source cuts its blocks. */
async function eachAfterFirst(
  engine: Engine,
  source: RowSource,
  begin: (rows: DenseRows) => void,
  visit: (rows: DenseRows) => Promise<void>,
): Promise<void> {
  const { width, storage } = source.shape;
  const arena = engine.arena();
  const first = DenseRows.allocate(arena, { count: Math.min(source.count, FIRST_ROWS), width }, storage as Dtype);
  let held = 0;
  await source.each(async (given) => {
    const rows = given as DenseRows;
    const count = Math.min(rows.count, first.count - held);
    first.slice(held, count).values.set(rows.slice(0, count).values);
    held += count;
    if (count && held === first.count) {
      begin(first);
      await visit(first);
    }
    await visit(rows.slice(count, rows.count - count));
  });
  arena.release();
}

export async function summedScatter(
  engine: Engine,
  arena: Arena,
  source: RowSource,
  { centred, dtype }: { centred: boolean; dtype: Dtype },
): Promise<RawScatter> {
  const { width } = source.shape;
  const [panels, size, float64] = [Math.ceil(width / PANEL), bytesOf(dtype), dtype === "float64"];
  const scratch = engine.arena();
  const squares = Array.from({ length: panels }, (_, down) =>
    Array.from({ length: down + 1 }, (_, across) => ({
      down,
      across,
      total: new Matrix(engine, scratch, PANEL, PANEL),
    })),
  ).flat();
  const origin = DenseRows.allocate(arena, { count: 1, width }, "float64");
  const slabs = [0, 1].map(() => new Slab(scratch, panels, size));
  const addSlab = float64 ? inFloat64(engine) : inIntegers(engine, scratch, panels);
  let scale = 1;
  const begin = (first: DenseRows): void => {
    const { values } = origin;
    values.fill(0);
    if (centred) findCentre(engine, first, values as Float64Array);
    let largest = 0;
    for (const [at, value] of first.values.entries()) largest = Math.max(largest, Math.abs(value - values[at % width]));
    scale = scaleFor(largest);
  };

  // One slab is filled while the other is summed.
  const turnOver = async (): Promise<void> => {
    await slabs[1].summed;
    if (slabs[0].count) slabs[0].summed = addSlab(slabs[0], squares);
    // Its failure is met when it is awaited.
    slabs[0].summed.catch(() => undefined);
    slabs[0].count = 0;
    slabs.reverse();
  };
  await eachAfterFirst(engine, source, begin, async (given) => {
    for (let rows = given; rows.count;) {
      const [slab] = slabs;
      const count = Math.min(rows.count, SLAB_ROWS - slab.count);
      await engine.runNow((job) =>
        job.centrePanels({
          source: rows.pointer,
          count,
          width,
          sourceFloat64: rows.float64,
          means: origin.pointer,
          scale,
          target: past(slab.pointer, slab.count * PANEL * size),
          panelWidth: PANEL,
          panelBytes: slab.panelBytes,
          float64,
        }),
      );
      slab.count += count;
      rows = rows.slice(count, rows.count - count);
      if (slab.count === SLAB_ROWS) await turnOver();
    }
  });
  await turnOver();
  await slabs[1].summed;

  const whole = new Matrix(engine, arena, width, width);
  const { values, columns } = whole;
  for (const { down, across, total } of squares) {
    for (let i = down * PANEL; i < Math.min(width, (down + 1) * PANEL); i++) {
      for (let j = across * PANEL; j < Math.min(i + 1, (across + 1) * PANEL); j++) {
        values[i * columns + j] = total.values[(i % PANEL) * PANEL + (j % PANEL)];
        values[j * columns + i] = values[i * columns + j];
      }
    }
  }
  scratch.release();
  return {
    origin: origin.values,
    scale,
    cost: 2 * width ** 2,
    times: (vectors, target) => target.setProduct(whole, vectors),
  };
}
