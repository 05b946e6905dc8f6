// Writes Parquet: the carried columns, then the projected row as one list column.
import { ByteWriter, ParquetWriter, type SchemaElement } from "hyparquet-writer";
import { cellText, distinctNames } from "../cells.js";
import type { CarriedColumn, Cell, WriteContext, Writer } from "../table.js";

/** Groups are cut by row count alone, so that the file's bytes do not depend on how the rows arrived. */
const GROUP_VALUES = 2 ** 19;
const MOST_GROUP_ROWS = 2 ** 16;

function toStored(cell: Cell, { type }: CarriedColumn): Cell {
  if (cell === null || type === "DOUBLE" || type === "BOOLEAN") return cell;
  return type === "INT64" ? BigInt(cell as number | bigint) : cellText(cell);
}

export function parquetWriter({ engine, sink, width, dtype, source }: WriteContext): Writer {
  const names = distinctNames(source.carried, source.vectorName);
  const schema: SchemaElement[] = [
    { name: "root", num_children: names.length },
    ...source.carried.map(({ type }, at): SchemaElement => ({
      name: names[at],
      repetition_type: "OPTIONAL",
      ...(type ? { type } : { type: "BYTE_ARRAY", converted_type: "UTF8" }),
    })),
    { name: names[names.length - 1], repetition_type: "REQUIRED", converted_type: "LIST", num_children: 1 },
    { name: "list", repetition_type: "REPEATED", num_children: 1 },
    { name: "element", repetition_type: "REQUIRED", type: dtype === "float32" ? "FLOAT" : "DOUBLE" },
  ];
  const bytes = new ByteWriter();
  const file = new ParquetWriter({ writer: bytes, schema, statistics: false });
  const groupRows = Math.min(MOST_GROUP_ROWS, Math.ceil(GROUP_VALUES / width));
  const columns = names.map((): Cell[] => []);
  const vectors = columns[columns.length - 1];

  async function drain(): Promise<void> {
    await sink.write(bytes.getBytes());
    bytes.index = 0;
  }

  async function writeGroup(): Promise<void> {
    // Projected values neither repeat nor compress.
    const plain = { encoding: "PLAIN", codec: "UNCOMPRESSED" } as const;
    const columnData = columns.map((cells, at) => ({
      name: names[at],
      ...(cells === vectors ? plain : {}),
      data: cells.splice(0),
    }));
    await file.write({ columnData, rowGroupSize: groupRows });
    await drain();
  }

  return {
    encode: (_, block) => async () => {
      const values = engine.heap.dense(block);
      for (let row = 0; row < block.count; row++) {
        source.carried.forEach((column, at) => columns[at].push(toStored(block.carried[row][at], column)));
        vectors.push(Array.from(values.subarray(row * width, (row + 1) * width)));
        if (vectors.length === groupRows) await writeGroup();
      }
    },
    async finish() {
      if (vectors.length) await writeGroup();
      await file.finish();
      await drain();
    },
  };
}
