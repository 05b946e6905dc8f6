// Reads Parquet: either one list column or the numeric columns.
import type { SchemaTree } from "hyparquet";
import { bytesOf } from "../../kernels/layout.js";
import { runs } from "../../numbers.js";
import { checkRows } from "../arrays/values.js";
import { assignRoles, indexesOf } from "../columns.js";
import type { Input } from "../io/input.js";
import {
  EmptyInput,
  checkWidth,
  rangeOf,
  wrongVectorLength,
  type Block,
  type ReadContext,
  type Table,
} from "../table.js";
import { ParquetFile, type Cursor } from "./file.js";
import { carriedColumn, columnOf, listElement, toCell } from "./types.js";

/** The numbers of a list, however it is nested. A null list has none. */
function itemsOf(row: unknown): unknown[] {
  while (Array.isArray(row) && row.length === 1 && Array.isArray(row[0])) row = row[0];
  if (!Array.isArray(row)) return [];
  return Array.isArray(row[0]) ? row.flat(Infinity) : row;
}

/** A list's length is not in the schema, so it is that of the first that is not null. */
async function listWidth(file: ParquetFile, vector: SchemaTree): Promise<number> {
  for (const group of file.groups) {
    const [next] = await file.cursors(group, [vector], vector);
    for (let row = 0; row < group.count; row++) {
      const { length } = itemsOf(next());
      if (length) return length;
    }
  }
  return 0;
}

export async function openParquet(input: Input, context: ReadContext): Promise<Table> {
  const { engine } = context;
  const { name } = input;
  const file = await ParquetFile.open(name, await input.seekable());
  const { rows, groups, root } = file;
  if (rows === 0) throw new EmptyInput(name);
  const roles = assignRoles(root.children.map(columnOf), name, context);
  const [numbers, carried, lists] = (["number", "carried", "list"] as const).map((role) =>
    indexesOf(roles, role).map((at) => root.children[at]),
  );
  const vector = lists.at(0);
  const names = numbers.map(({ element }) => element.name);
  const projected = vector ? [vector] : numbers;
  const types = projected.map((node) => (listElement(node) ?? node.element).type);
  const storage = types.every((type) => type === "FLOAT") ? "float32" : "float64";
  const width = vector ? await listWidth(file, vector) : numbers.length;
  checkWidth(name, width);

  function readBlock(values: Cursor[], cells: Cursor[], rowsBefore: number, count: number): Block {
    const arena = engine.arena();
    const block: Block = {
      arena,
      count,
      width,
      storage,
      values: arena.take(count * width * bytesOf(storage)),
      carried: [],
    };
    const target = engine.heap.dense(block);
    for (let row = 0; row < count; row++) {
      if (cells.length) block.carried.push(cells.map((next) => toCell(next())));
      const items = vector ? itemsOf(values[0]()) : values.map((next) => next());
      if (items.length && items.length !== width) {
        throw wrongVectorLength(`${name}, row ${rowsBefore + row + 1}`, items.length, width);
      }
      for (let column = 0; column < width; column++) {
        const item = items[column];
        target[row * width + column] = typeof item === "number" ? item : typeof item === "bigint" ? Number(item) : NaN;
      }
    }
    checkRows(block, name, rowsBefore, context, names);
    return block;
  }

  return {
    schema: {
      format: "parquet",
      width,
      storage,
      dtype: types.includes("DOUBLE") ? "float64" : "float32",
      header: true,
      columns: vector ? undefined : names,
      vectorName: vector?.element.name,
      carried: carried.map(carriedColumn),
      details: { rowGroups: String(groups.length) },
    },
    rows,
    count: () => Promise.resolve(rows),
    async *chunks(rowsPerBlock, share) {
      const range = rangeOf(share, rows);
      for (const group of groups.filter(({ first }) => first >= range.first && first < range.end)) {
        const [values, cells] = [await file.cursors(group, projected, vector), await file.cursors(group, carried)];
        for (const { first, count } of runs(group.count, rowsPerBlock)) {
          // Decoding never waits, so signals need this turn of the event loop.
          await new Promise(setImmediate);
          const block = readBlock(values, cells, group.first + first, count);
          yield () => Promise.resolve(block);
        }
      }
    },
  };
}
