// --keep and --drop for formats whose columns have numbers but no names.
import { usageError } from "../errors.js";
import { mapBlocks } from "./blocks.js";
import { assignRoles, indexesOf, type Column } from "./columns.js";
import type { ReadContext, Table } from "./table.js";

export function pickColumns(table: Table, name: string, context: ReadContext): Table {
  const { keep = [], drop = [] } = context.options;
  if (keep.length + drop.length === 0 || context.inheritedColumns) return table;
  const { schema } = table;
  if (schema.storage === "sparse") throw usageError(`--keep and --drop do not apply to the sparse rows of ${name}.`);
  const roles = assignRoles(new Array<Column>(schema.width).fill({ kind: "number" }), name, context);
  const [numbers, kept] = [indexesOf(roles, "number"), indexesOf(roles, "carried")];
  const picked = mapBlocks(table, (block) => {
    const values = context.engine.heap.dense(block);
    const carried: number[][] = [];
    for (let row = 0, filled = 0; row < block.count; row++) {
      const start = row * block.width;
      if (kept.length) carried.push(kept.map((column) => values[start + column]));
      for (const column of numbers) values[filled++] = values[start + column];
    }
    return { ...block, width: numbers.length, carried };
  });
  const carried = kept.map((column) => ({ name: `column${column + 1}`, type: "DOUBLE" as const }));
  return { ...picked, schema: { ...schema, width: numbers.length, carried } };
}
