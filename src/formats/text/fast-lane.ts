import type { Engine } from "../../kernels/engine.js";
import { Role } from "../../kernels/layout.js";
import type { ColumnRole } from "../columns.js";
import type { Dialect } from "./fields.js";
import type { DecimalMark } from "./numbers.js";
import type { Records } from "./scan.js";

export interface Parsed {
  /** The rows, as float64 in the records' arena. */
  values: number;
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
    roles.forEach((role, at) => (role === roles[at - 1] ? runs[runs.length - 1]++ : runs.push(Role[role], 1)));
    this.runs = Uint32Array.from(runs);
    this.carried = roles.filter((role) => role === "carried").length;
  }

  async parse({ arena, text, spans, count }: Records): Promise<Parsed> {
    const { engine, runs, width, carried, dialect } = this;
    const values = arena.take(count * width * 8);
    const cells = arena.take(count * carried * 8);
    const irregular = arena.take(count + 4);
    const job = engine.job();
    const marks = [dialect.delimiter.charCodeAt(0), this.decimal.charCodeAt(0), dialect.quoting] as const;
    job.call(
      "parseRecords",
      text,
      spans,
      count,
      job.arena.copyOf(runs),
      runs.length / 2,
      ...marks,
      width,
      values,
      carried,
      cells,
      irregular,
    );
    await engine.run(job);
    return {
      values,
      irregular: engine.heap.bytes(irregular, count),
      cells: engine.heap.u32(cells, 2 * count * carried),
    };
  }
}
