// Projects rows that a program holds.
import { blockOf, viewRows } from "../formats/memory.js";
import { checkWidth, type Chunk, type Chunks } from "../formats/table.js";
import type { Floats } from "../kernels/heap.js";
import { runs } from "../numbers.js";
import { Projector as Pipeline } from "../pipeline/projector.js";
import { checkProjection } from "../projection/create.js";
import type { Projection } from "../projection/projection.js";
import type { RowData } from "../types.js";
import { checkOptions, type RunOptions } from "./options.js";
import { startRun } from "./session.js";

type Row = ArrayLike<number>;

/** A projection with its matrix drawn. Results have the projection's dtype. It needs no closing. */
export interface Projector {
  row(row: Row): Promise<Floats>;
  /** The projected rows end to end, with their width as `d`: a form that `verify` takes as it is. */
  block(rows: RowData): Promise<{ values: Floats; d: number }>;
  /** Projects rows as they come, in order, reading only a little ahead of the consumer. */
  stream(rows: AsyncIterable<Row> | Iterable<Row>): AsyncGenerator<Floats, void>;
}

/** How long rows wait for a slow source to fill their block. */
const PATIENCE_MILLISECONDS = 5;

/** Groups rows into batches, cutting one short when the source pauses. Rows are copied, so a source may reuse its array. */
async function* batches(source: AsyncIterable<Row> | Iterable<Row>, size: number): AsyncGenerator<Row[]> {
  const rows = (async function* (): AsyncGenerator<Row> {
    for await (const row of source)
      yield ArrayBuffer.isView(row) ? (row as unknown as Floats).slice() : Array.from(row ?? []);
  })();
  let timer: NodeJS.Timeout | undefined;
  try {
    for (let next = rows.next(); ;) {
      const batch: Row[] = [];
      let result: IteratorResult<Row> | undefined = await next;
      const timeout = new Promise<undefined>(
        (resolve) => (timer = setTimeout(resolve, PATIENCE_MILLISECONDS, undefined)),
      );
      while (result && !result.done) {
        next = rows.next();
        // A failure ends this batch, and is thrown after the rows before it have gone out.
        const settled = next.catch(() => undefined);
        result = batch.push(result.value) < size ? await Promise.race([settled, timeout]) : undefined;
      }
      clearTimeout(timer);
      if (batch.length) yield batch;
      if (result) return;
    }
  } finally {
    clearTimeout(timer);
    rows.return(undefined).catch(() => undefined);
  }
}

/** Draws a projection's matrix once, for any number of rows. */
export async function createProjector(projection: Projection, options: RunOptions = {}): Promise<Projector> {
  checkProjection(projection);
  checkOptions(options);
  const { d, k, dtype, input } = projection;
  checkWidth("the projection", d);
  const run = startRun(options);
  const { engine } = run;
  const context = { ...run, options: {} };
  const pipeline = await Pipeline.draw(run, projection, {
    name: "the rows",
    schema: { width: d, storage: "float64" },
  }).finally(() => engine.dismissWorkers());
  let callsUnderWay = 0;

  const filled = (row: Row): Row =>
    input?.means && row?.length === d
      ? Array.from(row, (value, at) => (Number.isNaN(value) ? (input.means?.[at] ?? value) : value))
      : row;
  const chunkOf =
    (rows: Row[], rowsBefore: number): Chunk =>
    () =>
      Promise.resolve().then(() => blockOf(rows.map(filled), d, rowsBefore, context));

  async function* projected(chunks: Chunks): AsyncGenerator<Floats> {
    callsUnderWay++;
    try {
      for await (const block of pipeline.project(chunks)) yield engine.heap.dense(block);
    } finally {
      if (--callsUnderWay === 0) await engine.dismissWorkers();
    }
  }

  async function block(data: RowData): Promise<{ values: Floats; d: number }> {
    const view = viewRows(data);
    const values = new (dtype === "float32" ? Float32Array : Float64Array)(view.count * k);
    function* chunks(): Generator<Chunk> {
      for (const { first, count } of runs(view.count, pipeline.rowsPerBlock))
        yield chunkOf(view.slice(first, count), first);
    }
    let at = 0;
    for await (const part of projected(chunks())) {
      values.set(part, at);
      at += part.length;
    }
    return { values, d: k };
  }

  return {
    block,
    row: async (row) => (await block([row])).values,
    async *stream(source) {
      async function* chunks(): AsyncGenerator<Chunk> {
        let rowsBefore = 0;
        for await (const batch of batches(source, pipeline.rowsPerBlock))
          yield chunkOf(batch, (rowsBefore += batch.length) - batch.length);
      }
      for await (const part of projected(chunks())) {
        for (let at = 0; at < part.length; at += k) yield part.slice(at, at + k);
      }
    },
  };
}
