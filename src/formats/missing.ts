// --missing zero, mean and skip. Readers mark a missing cell as NaN; what happens to it is decided here.
import { usageError } from "../errors.js";
import type { Engine } from "../kernels/engine.js";
import { plural } from "../wording.js";
import { firstNonFinite } from "./arrays/values.js";
import { eachBlock, mapBlocks } from "./blocks.js";
import type { Source } from "./source.js";
import { EmptyInput, type Block, type ReadContext } from "./table.js";

export interface Dataset extends Source {
  /** The column means that fill missing cells. */
  means?: readonly number[];
}

async function columnMeans(source: Source, { engine, reporter }: ReadContext): Promise<number[]> {
  const { width, storage } = source.schema;
  if (storage === "sparse")
    throw usageError(`--missing mean does not apply to the sparse rows of ${source.name}. Use zero or skip.`);
  const [sums, counts] = [new Float64Array(width), new Float64Array(width)];
  await source.keep();
  await eachBlock(source, engine, (block) => {
    engine.heap.dense(block).forEach((value, at) => {
      if (Number.isNaN(value)) return;
      sums[at % width] += value;
      counts[at % width]++;
    });
  });
  const empty = counts.filter((count) => count === 0).length;
  if (empty)
    reporter.warn(
      `${source.name}: filling ${plural(empty, "column")} with 0, for want of any value to take the mean of.`,
    );
  return Array.from(sums, (total, column) => (counts[column] ? total / counts[column] : 0));
}

function fill(engine: Engine, block: Block, means: readonly number[] | undefined): Block {
  if (block.storage === "sparse") {
    const { offsets, entries } = engine.heap.sparse(block);
    for (let at = 0; at < offsets[block.count]; at++)
      if (Number.isNaN(entries.value(at))) entries.set(at, entries.column(at), means?.[entries.column(at)] ?? 0);
    return block;
  }
  const values = engine.heap.dense(block);
  for (let at = firstNonFinite(engine, block); at >= 0 && at < values.length; at++) {
    if (Number.isNaN(values[at])) values[at] = means?.[at % block.width] ?? 0;
  }
  return block;
}

/** Moves the complete rows up, and returns which they were. */
function keepComplete(engine: Engine, block: Block): number[] {
  const kept: number[] = [];
  const { count, width } = block;
  if (block.storage === "sparse") {
    const { offsets, entries } = engine.heap.sparse(block);
    const starts = offsets.slice();
    for (let row = 0; row < count; row++) {
      let end = offsets[kept.length];
      let complete = true;
      for (let at = starts[row]; at < starts[row + 1] && complete; at++) {
        complete = !Number.isNaN(entries.value(at));
        entries.set(end++, entries.column(at), entries.value(at));
      }
      if (complete) offsets[kept.push(row)] = end;
    }
    return kept;
  }
  const values = engine.heap.dense(block);
  for (let row = 0; row < count; row++) {
    if (values.subarray(row * width, (row + 1) * width).includes(NaN)) continue;
    values.copyWithin((kept.push(row) - 1) * width, row * width, (row + 1) * width);
  }
  return kept;
}

function skipIncomplete(source: Source, { engine, reporter }: ReadContext): Dataset {
  const dataset: Dataset = {
    ...source,
    ...mapBlocks(source, (block) => {
      const kept = keepComplete(engine, block);
      if (kept.length < block.count) reporter.note(`${source.name}: leaving out the rows that have missing cells.`);
      return {
        ...block,
        count: kept.length,
        carried: block.carried.length ? kept.map((row) => block.carried[row]) : [],
      };
    }),
    rows: undefined,
    async count() {
      await source.keep();
      const rows = await eachBlock(dataset, engine);
      if (rows === 0) throw new EmptyInput(source.name, "every row has a missing cell");
      return rows;
    },
  };
  return dataset;
}

/** `storedMeans` come from a projection file, and are used in place of this file's own. */
export async function withMissingPolicy(
  source: Source,
  context: ReadContext,
  storedMeans?: readonly number[],
): Promise<Dataset> {
  const { missing = "error" } = context.options;
  if (missing === "error") return source;
  if (missing === "skip") return skipIncomplete(source, context);
  const means = missing === "mean" ? (storedMeans ?? (await columnMeans(source, context))) : undefined;
  return { ...source, ...mapBlocks(source, (block) => fill(context.engine, block, means)), means };
}
