// Tries projections on one set of original rows.
import type { Writer } from "../formats/table.js";
import { ALL_DIGITS } from "../formats/text/printer.js";
import { isWide } from "../kernels/layout.js";
import type { RunContext } from "../pipeline/context.js";
import { Projector } from "../pipeline/projector.js";
import type { Projection } from "../projection/projection.js";
import { DotCache, checkAllPairs } from "./all-pairs.js";
import { checkPairs, isSampled, type PairChoice } from "./check.js";
import { RowStore } from "./store.js";
import type { Band, Tally } from "./tally.js";

/** Shares of the memory budget while projections are tried. */
export const Budget = { original: 0.3, reduced: 0.15, matrix: 0.25, dots: 0.1, extra: 0.05 } as const;

const MOST_SUSPECTS = 64;

/** How the output will be written, since the numbers as written are what must hold. */
export interface Writing {
  text: boolean;
  /** The digits that the user asked for, if any. */
  precision?: number;
}

export class Trials {
  private readonly cache: DotCache;
  /** Rows of the pairs that failed lately, latest first, and a store of them. */
  private suspects: number[] = [];
  private suspectStore?: RowStore;
  private watched = false;

  constructor(
    readonly context: RunContext,
    readonly name: string,
    readonly original: RowStore,
    private readonly writing: Writing,
  ) {
    this.cache = new DotCache(context.engine.arena(), Budget.dots * context.memory);
  }

  /** Projects rows, and lends them to `use` as they would be written. */
  async withReduced<T>(projection: Projection, rows: RowStore, use: (reduced: RowStore) => Promise<T>): Promise<T> {
    return this.withProjector(projection, (projector) => this.lend(projector, rows, use));
  }

  /** Checks every pair, or the sample. */
  check(projection: Projection, options: Band & PairChoice): Promise<Tally> {
    const { context, original, cache } = this;
    return this.withReduced(projection, original, (reduced) =>
      checkPairs(context, original, reduced, { ...options, cache }),
    );
  }

  /**
   * Finds out as cheaply as it can whether any pair fails: first among the rows that failed before, then in any
   * sample, then among all, stopping at the first violation. A tally without violations covers every pair.
   */
  screen(projection: Projection, options: Band & PairChoice): Promise<Tally> {
    const { context, original, cache, suspectStore } = this;
    const quick = { ...options, stopEarly: true };
    return this.withProjector(projection, async (projector) => {
      const early =
        suspectStore &&
        (await this.lend(projector, suspectStore, (reduced) => checkAllPairs(context, suspectStore, reduced, quick)));
      if (early?.violations) return early;
      const tally = await this.lend(projector, original, async (reduced) => {
        const sampled = isSampled(original.count, options)
          ? await checkPairs(context, original, reduced, options)
          : undefined;
        return sampled?.violations ? sampled : checkAllPairs(context, original, reduced, { ...quick, cache });
      });
      if (tally.violations) await this.suspect(tally.worst.flatMap(({ i, j }) => [i, j]));
      return tally;
    });
  }

  release(): void {
    this.suspectStore?.release();
  }

  private async suspect(rows: number[]): Promise<void> {
    // With few rows the whole check is as cheap.
    if (this.original.count < 4 * MOST_SUSPECTS) return;
    this.suspects = [...new Set([...rows, ...this.suspects])].slice(0, MOST_SUSPECTS);
    this.suspectStore?.release();
    this.suspectStore = await this.original.subset(this.suspects, Budget.extra * this.context.memory);
  }

  private async withProjector<T>(projection: Projection, use: (projector: Projector) => Promise<T>): Promise<T> {
    const { context, name, original, writing } = this;
    const input = {
      name,
      schema: original.shape,
      rows: original.count,
      precision: writing.precision,
      unwatched: this.watched,
    };
    this.watched = true;
    const projector = await Projector.draw(context, projection, input, Budget.matrix);
    const result = await use(projector);
    projector.release();
    return result;
  }

  private async lend<T>(projector: Projector, rows: RowStore, use: (reduced: RowStore) => Promise<T>): Promise<T> {
    const { engine, memory } = this.context;
    const { k, dtype } = projector.projection;
    const { text, precision } = this.writing;
    const digits = precision ?? ALL_DIGITS;
    // Printed float64 reads back as itself. Printed float32, read as float64, does not.
    const reread = text && (dtype === "float32" || precision !== undefined);
    const reduced = new RowStore(
      engine,
      { width: k, storage: reread ? "float64" : dtype },
      Budget.reduced * memory,
      rows.tileRows,
    );
    const encode: Writer["encode"] = (job, block) => {
      if (!reread) return () => reduced.append(block);
      const values = block.arena.take(8 * block.count * k);
      job.call("roundAsPrinted", block.values, block.count * k, isWide(dtype), digits, values, job.arena.take(64));
      return () => reduced.append({ ...block, storage: "float64", values });
    };
    try {
      await projector.write(rows.chunks(projector.rowsPerBlock), [{ encode }]);
      return await use(await reduced.finish());
    } finally {
      reduced.release();
    }
  }
}
