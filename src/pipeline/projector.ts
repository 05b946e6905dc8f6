// Sends blocks of rows through a drawn projection on all threads, and hands them on in order.
import { inputError } from "../errors.js";
import { inputRowBytes } from "../formats/blocks.js";
import type { Block, Chunks, Schema, Writer } from "../formats/table.js";
import type { Arena } from "../kernels/heap.js";
import { LANES, bytesOf, isWide } from "../kernels/layout.js";
import { FREE_WORKSPACE, MIB } from "../limits.js";
import { clamp, roundUp } from "../numbers.js";
import { inOrder } from "../ordered.js";
import type { Operator } from "../projection/method.js";
import { checkFits, drawOperator, workspaceOf } from "../projection/operator.js";
import type { Projection } from "../projection/projection.js";
import { grouped } from "../wording.js";
import type { RunContext } from "./context.js";
import { watchesFor, type Watch } from "./watch.js";

/** Small enough to stay in cache from reading to writing, large enough that messages cost little. */
const BLOCK_BYTES = 3 * MIB;
const MOST_ROWS = 4096;

export interface ProjectorInput {
  name: string;
  schema: Pick<Schema, "width" | "storage">;
  /** The number of rows, if known, so that a few can still be spread over the threads. */
  rows?: number;
  /** Digits that the output will be rounded to. */
  precision?: number;
  /** Skips the warnings about the rows, when they have been seen before. */
  unwatched?: boolean;
}

export class Projector {
  readonly rowsPerBlock: number;
  /** How many blocks are under way at once. This is the backpressure. */
  private readonly depth: number;
  private readonly watches: Watch[];

  private constructor(
    private readonly context: RunContext,
    private readonly arena: Arena,
    readonly projection: Projection,
    private readonly operator: Operator,
    private readonly input: ProjectorInput,
  ) {
    const { engine, memory } = context;
    const rowBytes = inputRowBytes(input.schema) + operator.bytesPerRow + 2 * projection.k * bytesOf(projection.dtype);
    // A matrix that is drawn for each block leaves its memory to the blocks, and is best drawn seldom.
    const room = Math.max(operator.redraws ? memory : memory / 4, FREE_WORKSPACE);
    const wanted = operator.redraws ? Math.min(room / engine.threads / rowBytes, 1024) : BLOCK_BYTES / rowBytes;
    const even = roundUp((input.rows ?? Infinity) / engine.threads, LANES);
    const rows = clamp(Math.min(LANES * Math.round(wanted / LANES), even), LANES, MOST_ROWS);
    this.rowsPerBlock = clamp(Math.floor((1.25 * room) / rowBytes), 1, rows);
    const blockBytes = Math.max(this.rowsPerBlock * rowBytes, workspaceOf(projection) / 2);
    this.depth = clamp(Math.round(room / blockBytes), 1, engine.depth);
    this.watches = input.unwatched ? [] : watchesFor(context, arena, projection, input.schema, input.precision);
  }

  /** `share` is the part of the memory budget that the matrix and the blocks in transit may take. */
  static async draw(whole: RunContext, projection: Projection, input: ProjectorInput, share = 1): Promise<Projector> {
    checkFits(projection, whole.memory);
    const context = { ...whole, memory: share * whole.memory };
    const { engine, memory } = context;
    const arena = engine.arena();
    const sparse = input.schema.storage === "sparse";
    const operator = await drawOperator({ engine, arena, projection, sparse, memory: 0.75 * memory });
    const projector = new Projector(context, arena, projection, operator, input);
    if (!input.unwatched) {
      context.reporter.debug(
        `blocks of ${projector.rowsPerBlock} rows; the matrix is ${operator.redraws ? "redrawn for each" : "kept"}`,
      );
    }
    return projector;
  }

  /** Yields each projected block once the writers have had it. Its memory lasts until the next is asked for. */
  async *project(chunks: Chunks, writers: readonly Pick<Writer, "encode">[] = []): AsyncGenerator<Block> {
    const { engine } = this.context;
    const { k, dtype } = this.projection;
    const underWay = new Set<Arena>();
    const results = inOrder(chunks, this.depth, async (chunk) => {
      const block = await chunk();
      const { arena, count, carried } = block;
      underWay.add(arena);
      const output: Block = {
        arena,
        count,
        carried,
        width: k,
        storage: dtype,
        values: arena.take(count * k * bytesOf(dtype)),
      };
      if (count === 0) return { output, overflow: -1, looks: [], writes: [] };
      const job = engine.job();
      const looks = this.watches.map((watch) => watch(job, block));
      this.operator.apply(job, block, output.values);
      job.call("firstNonFinite", output.values, count * k, isWide(dtype));
      const writes = writers.map((writer) => writer.encode(job, output));
      const [overflow] = await engine.run(job);
      return { output, overflow, looks, writes };
    });
    let rows = 0;
    try {
      for await (const { output, overflow, looks, writes } of results) {
        if (overflow >= 0) {
          const remedy = dtype === "float32" ? "Use --dtype float64." : "Scale the data down.";
          throw inputError(
            `${this.input.name}, row ${grouped(rows + Math.floor(overflow / k) + 1)}`,
            `the values are too large for ${dtype}. ${remedy}`,
          );
        }
        for (const look of looks) look(rows);
        for (const write of writes) await write();
        rows += output.count;
        yield output;
        output.arena.release();
        underWay.delete(output.arena);
      }
    } finally {
      for (const arena of underWay) arena.release();
    }
  }

  /** Projects into writers, showing progress. Returns the number of rows. */
  async write(chunks: Chunks, writers: readonly Pick<Writer, "encode">[]): Promise<number> {
    let rows = 0;
    for await (const block of this.project(chunks, writers)) {
      this.context.reporter.progress("rows", (rows += block.count), this.input.rows);
    }
    return rows;
  }

  release(): void {
    this.arena.release();
  }
}
