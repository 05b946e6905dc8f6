// A projection with its matrix drawn, and the size and number of the blocks that suit it.
import { inputError } from "../base/errors.js";
import { FREE_WORKSPACE, MIB } from "../base/limits.js";
import { clamp, roundUp } from "../base/numbers.js";
import { grouped } from "../base/wording.js";
import { LANES } from "../kernels/generated/layout.js";
import { NOWHERE } from "../kernels/pointer.js";
import { isUnit } from "../metrics/metrics.js";
import type { Operator, OperatorContext } from "../projection/method.js";
import { checkFits, drawOperator, workspaceOf } from "../projection/operator.js";
import { OUTPUT_TYPES, outputTypeOf } from "../projection/output-types.js";
import type { Projection } from "../projection/projection.js";
import type { RunContext } from "../runtime/context.js";
import type { Arena } from "../runtime/heap.js";
import type { Job } from "../runtime/job.js";
import { DenseRows, SparseRows, bytesOf, inputRowBytes, type RowForm, type Rows } from "../runtime/rows.js";
import { makeUnit, unitCopy } from "../runtime/unit-rows.js";
import { ColumnMap } from "./column-map.js";
import { LOSS_BYTES, Losses } from "./losses.js";
import { pendingShift } from "./preparer.js";
import { watchesFor, type Watch } from "./watch.js";

/** Blocks are small enough that all those under way stay in cache, and large enough that handing them on costs little. */
const BYTES_UNDER_WAY = 30 * MIB;
const [LEAST_BLOCK_BYTES, MOST_BLOCK_BYTES] = [3 * MIB, 6 * MIB];
const MOST_ROWS = 4096;
/** Past this many, it matters little which thread gets the last block. */
const MANY_BLOCKS = 16;

export interface RowsToCome {
  name: string;
  schema: RowForm;
  /** The number of rows, if known, so that a few can still be spread over the threads. */
  rows?: number;
  /** Whether they have been through a projection before, so that any warning about them has been given. */
  seenBefore?: boolean;
  /** Whether they have been scaled to unit length already. A second scaling would round them again. */
  areUnit?: boolean;
  /** Makes the operator that they are to go through, in place of the method's own. */
  operator?: typeof drawOperator;
}

/** A block's projection, once its job has run. */
export interface Projected<Added> {
  /** The values that are to be written. */
  rows: DenseRows;
  added: Added;
  /** Refuses an overflow, and gives any warnings. Call it in row order. */
  inspect: (rowsBefore: number) => void;
}

/** The operator, followed by the subtraction of what it makes of one row. */
async function lessImageOf(row: readonly number[], operator: Operator, context: OperatorContext): Promise<Operator> {
  const { engine, arena, projection } = context;
  const scratch = engine.arena();
  const given = SparseRows.allocate(scratch, { count: 1, width: row.length }, row.length);
  given.setRow(0, [...row.keys()], row);
  const image = DenseRows.allocate(scratch, { count: 1, width: projection.k }, projection.dtype);
  await engine.runNow((job) => operator.apply(job, given, image));
  const shift = new ColumnMap(arena, projection.k, { shifts: image.values });
  scratch.release();
  return {
    ...operator,
    apply(job, rows, target) {
      operator.apply(job, rows, target);
      shift.dense(job, target);
    },
  };
}

/** It takes rows that have been prepared, and does all the rest. */
export class DrawnProjection {
  readonly rowsPerBlock: number;
  /** How many blocks are under way at once. This is the backpressure. */
  readonly depth: number;
  readonly losses: Losses;
  private blocksBegun = 0;

  private constructor(
    readonly context: RunContext,
    private readonly arena: Arena,
    readonly projection: Projection,
    private readonly operator: Operator,
    readonly input: RowsToCome,
    private readonly watches: readonly Watch[],
  ) {
    const { engine, memory } = context;
    const copies = isUnit(projection) ? 2 : 1;
    const rowBytes =
      copies * inputRowBytes(input.schema) + operator.bytesPerRow + 2 * projection.k * bytesOf(projection.dtype);
    // A matrix that is drawn for each block leaves its memory to the blocks, and is best drawn seldom.
    const room = Math.max(operator.redraws ? memory : memory / 4, FREE_WORKSPACE);
    const bestBytes = clamp(Math.min(BYTES_UNDER_WAY, room) / engine.depth, LEAST_BLOCK_BYTES, MOST_BLOCK_BYTES);
    const wanted = operator.redraws ? Math.min(room / engine.threads / rowBytes, 1024) : bestBytes / rowBytes;
    const even = roundUp((input.rows ?? Infinity) / engine.threads, LANES);
    // Some kernels are quickest on four strips at a time.
    const unit = wanted >= 8 * LANES ? 4 * LANES : LANES;
    const rows = clamp(Math.min(unit * Math.round(wanted / unit), even), LANES, MOST_ROWS);
    this.rowsPerBlock = clamp(Math.floor((1.25 * room) / rowBytes), 1, rows);
    const blockBytes = Math.max(this.rowsPerBlock * rowBytes, workspaceOf(projection) / 2);
    this.depth = clamp(Math.round(room / blockBytes), 1, engine.depth);
    this.losses = new Losses(context.reporter, input.name, projection);
  }

  /** `share` is the part of the memory budget that the matrix and the blocks in transit may take. */
  static async draw(whole: RunContext, projection: Projection, input: RowsToCome, share = 1): Promise<DrawnProjection> {
    checkFits(projection, whole.memory);
    const context = { ...whole, memory: share * whole.memory };
    const { engine, memory } = context;
    const arena = engine.arena();
    const sparse = input.schema.storage === "sparse";
    const operatorContext = { engine, arena, projection, sparse, memory: 0.75 * memory };
    const linear = await (input.operator ?? drawOperator)(operatorContext);
    const pending = sparse && pendingShift(projection);
    const operator = pending ? await lessImageOf(pending, linear, operatorContext) : linear;
    const watches = input.seenBefore ? [] : watchesFor(context, arena, projection, input.schema);
    const drawn = new DrawnProjection(context, arena, projection, operator, input, watches);
    if (!input.seenBefore) {
      context.reporter.debug(
        `blocks of ${drawn.rowsPerBlock} rows; the matrix is ${operator.redraws ? "redrawn for each" : "kept"}`,
      );
    }
    return drawn;
  }

  /** The same matrix, for a projection that differs only in its rounding. Releasing either releases both. */
  as(projection: Projection): DrawnProjection {
    return new DrawnProjection(this.context, this.arena, projection, this.operator, this.input, this.watches);
  }

  /** Projects rows into `arena`. `add` may put more calls on the output into the same job, while it is in cache. */
  async project<Added>(
    given: Rows,
    arena: Arena,
    add: (job: Job, output: DenseRows) => Added,
  ): Promise<Projected<Added>> {
    const { engine } = this.context;
    const { k, dtype, quantize, scale = 1, offset = [] } = this.projection;
    const type = outputTypeOf(this.projection);
    const job = engine.job();
    const unit = isUnit(this.projection);
    const scaled = unit && !this.input.areUnit ? unitCopy(job, given, arena) : undefined;
    const rows = scaled?.rows ?? given;
    const computed = DenseRows.allocate(arena, { count: rows.count, width: k }, dtype);
    const looks = this.watches.map((watch) => watch(job, rows, arena));
    this.operator.apply(job, rows, computed);
    const overflows = new Map([[OUTPUT_TYPES[dtype], computed.firstNonFinite(job)]]);
    if (unit) makeUnit(job, computed);
    const losses = arena.zeroed(LOSS_BYTES);
    type.round(job, computed, {
      scale,
      offset: offset.length ? arena.copyOf(Float64Array.from(offset)) : NOWHERE,
      losses,
    });
    if (quantize && type.tooLarge) overflows.set(type, computed.firstNonFinite(job));
    const added = add(job, computed);
    this.blocksBegun++;
    await engine.run(job, this.blocksBegun > MANY_BLOCKS);
    const inspect = (rowsBefore: number): void => {
      for (const [{ name, tooLarge }, { value: at }] of overflows) {
        if (at < 0) continue;
        const place = `${this.input.name}, row ${grouped(rowsBefore + Math.floor(at / k) + 1)}`;
        throw inputError(place, `the values are too large for ${name}. ${tooLarge}`);
      }
      this.losses.add(rows.count, engine.heap.u32(losses, LOSS_BYTES / 4));
      if (scaled?.zeros.value && !this.input.seenBefore) {
        this.context.reporter.warn(
          `${this.input.name} has a row of zeros, which has no cosine with any other. Such rows stay zeros.`,
        );
      }
      for (const look of looks) look(rowsBefore);
    };
    return { rows: computed, added, inspect };
  }

  release(): void {
    this.arena.release();
  }
}
