// The matrix of any projection, found by projecting the rows of the identity.
import { usageError } from "../errors.js";
import type { Block, Chunk, Writer } from "../formats/table.js";
import type { Engine } from "../kernels/engine.js";
import { Entries } from "../kernels/heap.js";
import { ENTRY, bytesOf, sliceRows } from "../kernels/layout.js";
import { FREE_WORKSPACE, LIMITS, MIB } from "../limits.js";
import { clamp, product, runs } from "../numbers.js";
import type { Projection } from "../projection/projection.js";
import { grouped } from "../wording.js";
import type { RunContext } from "./context.js";
import { Projector } from "./projector.js";

function* identityRows(engine: Engine, width: number, rowsPerBlock: number): Generator<Chunk> {
  for (const { first, count } of runs(width, rowsPerBlock)) {
    const arena = engine.arena();
    const values = arena.take(count * ENTRY);
    const entries = new Entries(engine.heap, values, count);
    for (let row = 0; row < count; row++) entries.set(row, first + row, 1);
    const offsets = arena.copyOf(Uint32Array.from({ length: count + 1 }, (_, row) => row));
    yield () => Promise.resolve<Block>({ arena, count, width, storage: "sparse", values, offsets, carried: [] });
  }
}

/** The same map on whole rows, for a projection that takes their factors. */
export function onWholeRows(projection: Projection): Projection {
  const { shape, factors } = projection.parameters;
  const d = factors && shape ? product(shape) : projection.d;
  if (d > LIMITS.denseWidth)
    throw usageError(
      `the matrix has ${grouped(d)} columns, past the limit of ${grouped(LIMITS.denseWidth)} for a written row.`,
    );
  return factors ? { ...projection, d, parameters: { shape } } : projection;
}

/** Writes the k x d matrix. It comes out a column at a time, so one too large for memory takes several passes. */
export async function writeMatrix(context: RunContext, projection: Projection, writer: Writer): Promise<void> {
  const { engine, reporter, memory } = context;
  const { d, k, dtype } = projection;
  const rowBytes = d * bytesOf(dtype);
  const input = { name: "the matrix", schema: { width: d, storage: "sparse" }, rows: d, unwatched: true } as const;
  const projector = await Projector.draw(context, { ...projection, dtype: "float64" }, input);
  const height = clamp(Math.floor(Math.max(memory / 2, FREE_WORKSPACE) / rowBytes), 1, k);
  const band = { count: height, width: d, storage: dtype, values: engine.arena().take(height * rowBytes) };
  const entries = engine.heap.dense(band);

  for (const { first, count } of runs(k, height)) {
    let done = 0;
    for await (const block of projector.project(identityRows(engine, d, projector.rowsPerBlock))) {
      const columns = engine.heap.dense(block);
      for (let row = 0; row < count; row++) {
        for (let column = 0; column < block.count; column++)
          entries[row * d + done + column] = columns[column * k + first + row];
      }
      done += block.count;
      reporter.progress("entries", first * d + done * count, k * d);
    }
    for (const part of runs(count, Math.ceil(MIB / rowBytes))) {
      const [job, arena] = [engine.job(), engine.arena()];
      const write = writer.encode(job, { ...sliceRows(band, part.first, part.count), arena, carried: [] });
      await engine.run(job);
      await write();
      arena.release();
    }
  }
}
