// The operations that show a file or a projection without projecting any data.
import { usageError } from "../errors.js";
import { eachBlock } from "../formats/blocks.js";
import { WRITERS } from "../formats/formats.js";
import { onWholeRows, writeMatrix } from "../pipeline/matrix.js";
import { chooseProjection } from "../projection/create.js";
import type { Data, Dtype } from "../types.js";
import type { AnyOptions } from "./options.js";
import { writeProjection } from "./projection-file.js";
import { openRows, savedProjection } from "./reading.js";
import { withSession } from "./session.js";
import { outputDtype, openDestination, writeContext } from "./writing.js";

export interface Info {
  format: string;
  n: number;
  d: number;
  carried: string[];
  header: boolean;
  dtype: Dtype;
  sparse: boolean;
  nonzeros?: number;
  vectorColumn?: string;
  zeroBased?: boolean;
}

/** Reads every row, so that whatever `reduce` would refuse shows here first. */
export function info(data: Data, options: AnyOptions): Promise<Info> {
  return withSession(options, async (session) => {
    const dataset = await openRows(session, data, options);
    const { format, width: d, carried, header, dtype, storage, vectorName, zeroBased, details } = dataset.schema;
    const sparse = storage === "sparse";
    let [rows, nonzeros] = [0, 0];
    const n = await eachBlock(dataset, session.engine, (block) => {
      if (sparse) nonzeros += session.engine.heap.sparse(block).offsets[block.count];
      session.reporter.progress("rows", (rows += block.count), dataset.rows);
    });
    const optional = { nonzeros: sparse ? nonzeros : undefined, vectorColumn: vectorName || undefined, zeroBased };
    return { format, n, d, carried: carried.map(({ name }) => name), header, dtype, sparse, ...optional, ...details };
  });
}

export function exportMatrix(options: AnyOptions): Promise<void> {
  return withSession(options, async (session) => {
    const saved = await savedProjection(session, options);
    const d = saved?.d ?? options.d;
    if (d === undefined) throw usageError("give --projection FILE, or --d with --k or --n.");
    const destination = await openDestination(session, options);
    const dtype = outputDtype(destination, saved?.dtype ?? options.dtype, "float32");
    const chosen = saved ?? chooseProjection({ ...options, dtype }, d, session.reporter);
    const projection = onWholeRows(chosen);
    if (destination.save) await writeProjection(destination.save, chosen);
    if (destination.rows) {
      const shape = { width: projection.d, dtype, source: { header: false, carried: [] }, rows: projection.k };
      const writer = await WRITERS[destination.format].create(writeContext(session, destination.rows, options, shape));
      await writeMatrix(session, projection, writer);
      await writer.finish();
    }
    await session.outputs.commit();
  });
}
