// The main thread finds where records end, and hands whole batches to a kernel that takes only the plainly regular ones. The
// others go to the slow lane, which words every error. Property tests check that the two lanes agree.
import type { ColumnRole } from "../columns/column.js";
import { Role } from "../kernels/generated/layout.js";
import type { Engine } from "../runtime/engine.js";
import { DenseRows } from "../runtime/rows.js";
import type { DecimalMark } from "./numbers.js";
import type { Dialect, Records } from "./scan.js";

export interface Parsed {
  /** In the records' arena. */
  rows: DenseRows;
  /** Not zero for each record that the kernel left to the slow lane. */
  irregular: Buffer;
  /** The start and end of each carried cell, row by row. */
  cells: Uint32Array;
}

/** Parses the regular records of a batch on any thread. */
export class FastLane {
  private readonly runs: Uint32Array;
  private readonly carried: number;

  constructor(
    private readonly engine: Engine,
    roles: readonly ColumnRole[],
    private readonly width: number,
    private readonly dialect: Dialect,
    private readonly decimal: DecimalMark,
  ) {
    const runs: number[] = [];
    roles.forEach((role, at) => {
      if (role === roles[at - 1]) runs[runs.length - 1]++;
      else runs.push(Role[role], 1);
    });
    this.runs = Uint32Array.from(runs);
    this.carried = roles.filter((role) => role === "carried").length;
  }

  async parse({ arena, text, spans, count }: Records): Promise<Parsed> {
    const { engine, runs, width, carried, dialect } = this;
    const rows = DenseRows.allocate(arena, { count, width }, "float64");
    const cells = arena.take(count * carried * 8);
    const irregular = arena.region(count + 4);
    await engine.runNow((job) =>
      job.parseRecords({
        text,
        spans,
        count,
        runs: job.arena.copyOf(runs),
        runCount: runs.length / 2,
        delimiter: dialect.delimiter.charCodeAt(0),
        decimalMark: this.decimal.charCodeAt(0),
        quoting: dialect.quoting,
        width,
        values: rows.pointer,
        carried,
        cells,
        irregular: irregular.pointer,
      }),
    );
    return { rows, irregular: irregular.bytes, cells: engine.heap.u32(cells, 2 * count * carried) };
  }
}
