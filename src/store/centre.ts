// The point from which stored rows are measured. Any will do, but one amid the rows keeps their 16-bit stand-ins sharp.
import { selectAt } from "../base/select.js";
import { ENTRY, LAST_COLUMN, RowRecord } from "../kernels/generated/layout.js";
import { past, type Pointer } from "../kernels/pointer.js";
import type { Engine } from "../runtime/engine.js";
import type { Arena } from "../runtime/heap.js";
import { sampleRows } from "../runtime/random.js";
import { readRecord } from "../runtime/records.js";
import { Nonzeros, type DenseRows } from "../runtime/rows.js";
import { MOST_CENTRED_COLUMNS } from "./tile.js";

const SAMPLED_ROWS = 15;

/** Each column's median over some of the rows. A mean would follow any outlier among them. */
export function findCentre(engine: Engine, rows: DenseRows, centre: Float64Array): void {
  const sample = sampleRows(engine, rows.count, SAMPLED_ROWS, 0).map((row) => rows.row(row));
  const values = new Float64Array(sample.length);
  for (let column = 0; column < rows.width; column++) {
    for (let at = 0; at < sample.length; at++) values[at] = sample[at][column];
    centre[column] = selectAt(values, sample.length >> 1);
  }
}

/**
 * The same for the first `count` rows of a sparse tile, as non-zeros. Only the largest medians are kept, such as that of a
 * column of dates, so that centred rows stay sparse.
 */
export function findSparseCentre(engine: Engine, tile: Pointer, count: number, arena: Arena): Pointer {
  const { heap } = engine;
  const sample = sampleRows(engine, count, SAMPLED_ROWS, 0);
  const columns = new Map<number, number[]>();
  for (const row of sample) {
    const pointer = past(tile, row * RowRecord.bytes);
    const record = readRecord(heap, pointer, RowRecord, ["offset", "count"]);
    const nonzeros = new Nonzeros(heap, past(pointer, record.offset), record.count);
    for (let at = 0; at < record.count; at++) {
      const values = columns.get(nonzeros.column(at));
      if (values) values.push(nonzeros.value(at));
      else columns.set(nonzeros.column(at), [nonzeros.value(at)]);
    }
  }
  const medianOf = (values: number[]): number =>
    selectAt(
      Float64Array.from(sample, (_, at) => values[at] ?? 0),
      sample.length >> 1,
    );
  const medians = [...columns]
    .filter(([, values]) => 2 * values.length > sample.length)
    .map(([column, values]) => ({ column, median: medianOf(values) }))
    .sort((a, b) => Math.abs(b.median) - Math.abs(a.median))
    .slice(0, MOST_CENTRED_COLUMNS)
    .sort((a, b) => a.column - b.column);
  const centre = new Nonzeros(heap, arena.take((medians.length + 1) * ENTRY), medians.length + 1);
  for (const [at, { column, median }] of medians.entries()) centre.set(at, column, median);
  centre.set(medians.length, LAST_COLUMN, 0);
  return centre.pointer;
}
