// fvecs: each row is its width as a little-endian int32, then that many float32.
import { inputError } from "../errors.js";
import { grouped } from "../wording.js";
import { fixedRows, type RawRows } from "./arrays/fixed-rows.js";
import { checkRows } from "./arrays/values.js";
import type { Input } from "./io/input.js";
import { piecesOf } from "./io/readers.js";
import { pickColumns } from "./pick-columns.js";
import { EmptyInput, checkWidth, isWhole, rangeOf, truncated } from "./table.js";
import type { Block, ReadContext, Table, WriteContext, Writer } from "./table.js";

export async function openFvecs(input: Input, context: ReadContext): Promise<Table> {
  const { engine } = context;
  const { name } = input;
  const { bytes: start } = await input.head(4);
  if (start.length === 0) throw new EmptyInput(name, "the file is empty");
  const checkEnd = (whole: number, spareBytes: number): number => {
    if (spareBytes) throw truncated(name, `row ${grouped(whole + 1)} is incomplete`);
    return whole;
  };
  if (start.length < 4) checkEnd(0, start.length);
  const width = start.readInt32LE(0);
  checkWidth(name, width);
  const rowBytes = 4 * (width + 1);
  const rowsIn = (size: number): number => checkEnd(Math.floor(size / rowBytes), size % rowBytes);
  let rows = input.file && rowsIn(input.file.size);

  async function count(): Promise<number> {
    if (rows !== undefined) return rows;
    await input.keep();
    let size = 0;
    for await (const piece of piecesOf(await input.reader())) size += piece.length;
    return (rows = rowsIn(size));
  }

  function decode({ arena, bytes, count: height, rowsBefore }: RawRows): Block {
    const words = engine.heap.u32(bytes, height * (width + 1));
    for (let row = 0; row < height; row++) {
      const at = row * (width + 1);
      if (words[at] !== width) {
        throw inputError(
          `${name}, row ${rowsBefore + row + 1}`,
          `the row claims ${words[at]} columns where the others have ${width}. The file is damaged.`,
        );
      }
      words.copyWithin(row * width, at + 1, at + 1 + width);
    }
    const block: Block = { arena, count: height, width, storage: "float32", values: bytes, carried: [] };
    checkRows(block, name, rowsBefore, context);
    return block;
  }

  const table: Table = {
    schema: { format: "fvecs", width, storage: "float32", dtype: "float32", header: false, carried: [] },
    rows,
    count,
    async *chunks(rowsPerBlock, share) {
      const range = isWhole(share) ? { first: 0, end: Infinity } : rangeOf(share, await count());
      const reader = await input.reader(range.first * rowBytes);
      for await (const raw of fixedRows(engine, reader, { ...range, rowBytes, rowsPerBlock }, checkEnd)) {
        yield () => Promise.resolve(raw).then(decode);
      }
    },
  };
  return pickColumns(table, name, context);
}

export function fvecsWriter({ engine, sink, width }: WriteContext): Writer {
  return {
    encode: (_, block) => () => {
      const values = engine.heap.dense(block);
      const length = block.count * (width + 1);
      const framed = block.arena.take(4 * length);
      const [words, floats] = [engine.heap.u32(framed, length), engine.heap.floats(framed, length, "float32")];
      for (let row = 0; row < block.count; row++) {
        words[row * (width + 1)] = width;
        floats.set(values.subarray(row * width, (row + 1) * width), row * (width + 1) + 1);
      }
      return sink.write(engine.heap.bytes(framed, 4 * length));
    },
    finish: () => Promise.resolve(),
  };
}
