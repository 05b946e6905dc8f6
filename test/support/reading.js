// Reads through src/formats in this process, and returns plain arrays.
import { Reporter } from "../../src/events.js";
import { eachBlock } from "../../src/formats/blocks.js";
import { openTable } from "../../src/formats/detect.js";
import { Input } from "../../src/formats/io/input.js";
import { withMissingPolicy } from "../../src/formats/missing.js";
import { openSource } from "../../src/formats/source.js";
import { Engine } from "../../src/kernels/engine.js";
import { range, unflatten } from "./data.js";

export const engine = new Engine(1, new Reporter());

export function rowsOf(block) {
  if (block.storage !== "sparse") return unflatten({ values: engine.heap.dense(block), d: block.width });
  const { offsets, entries } = engine.heap.sparse(block);
  return range(block.count, (row) => {
    const values = range(block.width, () => 0);
    for (let at = offsets[row]; at < offsets[row + 1]; at++) values[entries.column(at)] = entries.value(at);
    return values;
  });
}

/** A pipe that delivers these pieces. With `pause`, it waits that long before each. */
export function pipeOf(pieces, pause) {
  async function* deliver() {
    for (const piece of pieces) {
      if (pause) await new Promise((resolve) => setTimeout(resolve, pause));
      yield Buffer.from(piece);
    }
  }
  return new Input("pipe", { repeatable: false, open: async () => ({ iterator: deliver(), stop() {} }) });
}

export async function open(from, options = {}, memory = 2 ** 30) {
  const told = [];
  const reporter = new Reporter((event) => event.message && told.push(event.message));
  const context = { engine, reporter, memory, options };
  const piped = async (input) => ({
    ...(await openTable(input, context, (decoded) => (input = decoded))),
    name: "pipe",
    keep: () => input.keep(),
    close: () => input.close(),
  });
  const source = await (from instanceof Input ? piped(from) : openSource(from, context));
  return { dataset: await withMissingPolicy(source, context), told };
}

/** `from` is a path or a pipe. With `keepRows` false the rows are decoded but not copied out. */
export async function read(from, options, { memory, keepRows = true } = {}) {
  const { dataset, told } = await open(from, options, memory);
  const [rows, carried] = [[], []];
  try {
    await eachBlock(dataset, engine, (block) => {
      if (keepRows) rows.push(...rowsOf(block));
      carried.push(...block.carried);
    });
  } finally {
    dataset.close();
  }
  return { rows, carried, schema: dataset.schema, told: told.join("\n") };
}

export const readText = (text, options) => read(pipeOf([text]), options);
