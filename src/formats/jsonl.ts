// JSON Lines: each line is an array of numbers, or an object with such an array or with numeric fields.
import { inputError } from "../errors.js";
import { quoted } from "../wording.js";
import { cellJson, distinctNames } from "./cells.js";
import { assignRoles, indexesOf, type Column } from "./columns.js";
import type { Input } from "./io/input.js";
import { pickColumns } from "./pick-columns.js";
import { allowsMissing, checkWidth, dtypeFor } from "./table.js";
import type { Block, Cell, ReadContext, Schema, Table, WriteContext, Writer } from "./table.js";
import { BatchReader, type Batch } from "./text/batches.js";
import { FastLane } from "./text/fast-lane.js";
import { PLAIN_STYLE } from "./text/numbers.js";
import { printBlock } from "./text/printer.js";
import { sniff } from "./text/sample.js";
import { LINES, type Records } from "./text/scan.js";
import { readList, readNumber } from "./text/slow-lane.js";

type Fields = Record<string, Cell | undefined>;

/** The field under which a line that is a bare array is filed. */
const BARE = "";
/** Stands in for a vector that the kernel has read. JSON text cannot hold this character unescaped. */
const PLACEHOLDER = "\0";
const STRING_OR_ODD_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|(?<![\d.eE+-])-?(?:\d{16,}(?![\d.eE])|Infinity|NaN)/g;

/** JSON.parse, but whole numbers past 2^53 keep their digits, and Python's NaN and Infinity are read. */
function parseJson(text: string): unknown {
  if (!/[^\d.]\d{16}|NaN|Infinity/.test(text)) return JSON.parse(text);
  const marked = text.replace(STRING_OR_ODD_NUMBER, (token) => (token[0] === '"' ? token : `"\\u0000${token}"`));
  return JSON.parse(marked, (_, value: unknown) => {
    if (typeof value !== "string" || !/^\0(-?\d+|-?Infinity|NaN)$/.test(value)) return value;
    return /\d/.test(value) ? BigInt(value.slice(1)) : Number(value.slice(1));
  });
}

function parseLine(text: string, place: string): Fields {
  let value: unknown;
  try {
    value = parseJson(text);
  } catch {
    throw inputError(
      place,
      "the line is not complete JSON. JSON Lines has one row a line; for a JSON document, use jq -c '.[]'.",
    );
  }
  if (typeof value !== "object" || value === null)
    throw inputError(place, "the line is neither an array nor an object. Correct it.");
  return Array.isArray(value) ? { [BARE]: value } : (value as Fields);
}

function isNumber(value: unknown): boolean {
  return typeof value === "number" || typeof value === "bigint";
}

function columnsOf(rows: readonly Fields[]): Column[] {
  return [...new Set(rows.flatMap((row) => Object.keys(row)))].map((name) => {
    const values = rows.map((row) => row[name]).filter((value) => value !== undefined && value !== null);
    const mostly = (test: (value: Cell) => boolean): boolean =>
      values.length > 0 && 2 * values.filter(test).length >= values.length;
    return {
      name,
      kind: mostly(
        (value) =>
          Array.isArray(value) &&
          value.some((item) => isNumber(item) || (typeof item === "string" && /^[-+]?\d*\.\d/.test(item))),
      )
        ? "list"
        : mostly(isNumber)
          ? "number"
          : "text",
    };
  });
}

/** A value as the slow lane reads it. */
function asCell(value: Cell | undefined): string {
  return typeof value === "number" || typeof value === "string" ? String(value) : cellJson(value);
}

/** Points the kernel at each line's vector, and returns the rest of each line. */
function isolateVectors(records: Records, key: Buffer | undefined): { line: [number, number]; rest?: string }[] {
  return Array.from({ length: records.count }, (_, row) => {
    const [start, end] = [records.start(row), records.end(row)];
    const bytes = records.bytes.subarray(start, end);
    const named = key ? bytes.indexOf(key) : 0;
    const open = named < 0 ? -1 : bytes.indexOf(0x5b, named);
    const close = open < 0 ? -1 : bytes.indexOf(0x5d, open);
    if (close < 0) return { line: [start, end] };
    records.narrow(row, start + open, start + close + 1);
    return {
      line: [start, end],
      rest: `${records.decode(start, start + open)}"\\u0000"${records.decode(start + close + 1, end)}`,
    };
  });
}

export async function openJsonl(input: Input, context: ReadContext): Promise<Table> {
  const { engine, reporter } = context;
  const { name } = input;
  const sample = await sniff(input, context, (sampler) => sampler.records(LINES));
  const rows = sample.map(({ text, linesBefore }) => parseLine(text, `${name}, line ${linesBefore + 1}`));
  const bare = sample[0].text.trimStart().startsWith("[");
  const columns: Column[] = bare ? [{ name: BARE, kind: "list" }] : columnsOf(rows);
  const roles = bare ? (["list"] as const) : assignRoles(columns, name, context);
  const [numbers, carried, lists] = (["number", "carried", "list"] as const).map((role) =>
    indexesOf(roles, role).map((at) => columns[at].name ?? ""),
  );
  const vector = lists.at(0);
  const firstValues =
    vector === undefined
      ? numbers.map((key) => rows[0][key])
      : ((rows.find((row) => Array.isArray(row[vector]))?.[vector] ?? []) as Cell[]);
  if (bare && firstValues.some((value) => typeof value === "object" && value !== null)) {
    throw inputError(name, "this is one JSON document, not JSON Lines. Split it into a row a line with jq -c '.[]'.");
  }
  const width = firstValues.length;
  checkWidth(name, width);
  const schema: Schema = {
    format: "jsonl",
    width,
    storage: "float64",
    dtype: dtypeFor(firstValues.map(Number), name, context),
    header: !bare,
    columns: vector === undefined ? numbers : undefined,
    vectorName: vector,
    carried: carried.map((key) => ({ name: key })),
  };
  const known = new Set(columns.map((column) => column.name));
  const lane = new FastLane(engine, ["list"], width, { delimiter: "\t", quoting: false }, ".");

  function readSlowly(text: string, values: Float64Array, place: string): Fields {
    const fields = parseLine(text, place);
    const at = (key: string): string => (key === BARE ? place : `${place}, field ${quoted(key)}`);
    numbers.forEach(
      (key, column) =>
        (values[column] = readNumber(asCell(fields[key]), PLAIN_STYLE, allowsMissing(context), () => at(key))),
    );
    if (vector === undefined) return fields;
    const items = fields[vector] ?? undefined;
    readList(items === undefined ? items : [items].flat().map(asCell), values, allowsMissing(context), at(vector));
    return fields;
  }

  function restOf(text: string): Fields | undefined {
    try {
      const rest = parseJson(text);
      const fields = bare ? { [BARE]: rest as Cell } : (rest as Fields);
      return fields[vector ?? BARE] === PLACEHOLDER ? fields : undefined;
    } catch {
      return undefined;
    }
  }

  async function decode({ records, place }: Batch): Promise<Block> {
    const lines = isolateVectors(records, bare ? undefined : Buffer.from(JSON.stringify(vector ?? PLACEHOLDER)));
    const { values, irregular } = await lane.parse(records);
    const kept = lines.map(({ line, rest }, row) => {
      const quick = irregular[row] || rest === undefined ? undefined : restOf(rest);
      const fields =
        quick ?? readSlowly(records.decode(...line), engine.heap.f64(values + row * width * 8, width), place(row));
      const stranger = Object.keys(fields).find((key) => !known.has(key));
      if (stranger !== undefined)
        reporter.warn(`${name}: the field ${quoted(stranger)} is not in the first rows, so it is left out.`);
      return carried.map((key) => (Object.hasOwn(fields, key) ? (fields[key] ?? null) : null));
    });
    return {
      arena: records.arena,
      count: records.count,
      width,
      storage: "float64",
      values,
      carried: carried.length ? kept : [],
    };
  }

  const reader = new BatchReader(input, context, { ...LINES, sample });
  const table: Table = {
    schema,
    count: () => reader.count(),
    async *chunks(rowsPerBlock, share) {
      for await (const batch of reader.batches(rowsPerBlock, share)) yield () => decode(batch);
    },
  };
  return bare ? pickColumns(table, name, context) : table;
}

export function jsonlWriter(context: WriteContext): Writer {
  const keys = distinctNames(context.source.carried, context.source.vectorName).map((name) => JSON.stringify(name));
  const before = (cells: readonly Cell[] = []): string =>
    `{${cells.map((cell, at) => `${keys[at]}:${cellJson(cell)},`).join("")}${keys[keys.length - 1]}:[`;
  return {
    encode(job, block) {
      const print = printBlock(context, job, block, ",");
      return () => context.sink.write(print({ before: (row) => before(block.carried[row]), after: "]}\n" }));
    },
    finish: () => Promise.resolve(),
  };
}
