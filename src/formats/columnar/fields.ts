// Describes the columns of a file that has a schema, and samples what their types leave open.
import { mostCommon, sum } from "../../base/numbers.js";
import { WORD_WEIGHTS, type Column } from "../../columns/column.js";
import { namedColumns } from "../../columns/flags.js";
import { chooseColumns, type Choice } from "../../columns/roles.js";
import { LONG_LIST } from "../../columns/vector-choice.js";
import type { ReadContext } from "../../table/table.js";
import { isMissing } from "../../text/numbers.js";
import { describeCells } from "../../text/vectors.js";
import { pandasIndex, pandasTimes, type RangeIndex } from "./pandas.js";

/** The key in a file's metadata under which jl names the vector, when a carried column could be taken for it. */
export const VECTOR_KEY = "jl.vector";

/** A column is judged by this many of its cells that are not empty, from no more than so many rows. */
const SAMPLE_CELLS = 20;
const SAMPLE_ROWS = 10_000;

type Rows<Value> = () => AsyncIterable<Value> | Iterable<Value>;

/** A `list` holds numbers, or lists of them if it is `deep`, and a `map` has numbers for values. */
export type Field = { name: string } & (
  | { type: "boolean" | "other" }
  | { type: "number"; decimal: boolean }
  | { type: "text"; texts: Rows<string> }
  | { type: "list"; whole: boolean; deep: boolean; lengths: Rows<number> }
  | { type: "map"; lengths: Rows<number> }
  | { type: "struct"; fields: readonly Field[] }
);

export interface Described {
  name: string;
  rows: number;
  /** What the writer left in the metadata under a key. */
  property(key: string): string | undefined;
}

/** The first values that are `wanted`. With `patient`, it reads on until there is one. */
async function sampleOf<Value>(
  rows: Rows<Value>,
  wanted: (value: Value) => boolean,
  patient = false,
): Promise<Value[]> {
  const sample: Value[] = [];
  let seen = 0;
  for await (const value of rows()) {
    if (wanted(value)) sample.push(value);
    if (sample.length === SAMPLE_CELLS || (++seen >= SAMPLE_ROWS && (sample.length || !patient))) break;
  }
  return sample;
}

function byType(field: Field): Column {
  const column = { name: field.name, declared: true };
  if (field.type === "number") return { ...column, kind: "number", decimal: field.decimal };
  if (field.type === "struct") return { ...column, kind: "struct", fields: field.fields.map(byType) };
  return { ...column, kind: field.type === "boolean" ? "boolean" : "other" };
}

/** The numbers in a struct that are in no vector. */
function strayNumbers({ kind, ragged, length = 0 }: Column): number {
  return kind !== "list" || ragged ? length : 0;
}

async function bySample(field: Field, { nested, width }: { nested?: boolean; width?: number } = {}): Promise<Column> {
  const column = byType(field);
  if (field.type === "text") {
    const found = describeCells(await sampleOf(field.texts, (text) => !isMissing(text)));
    return { ...column, ...found, form: found.form === "printed" ? "hidden" : found.form };
  }
  if (field.type === "struct") {
    const fields: Column[] = [];
    for (const inner of field.fields) fields.push(await bySample(inner, { nested: true }));
    return { ...column, fields, length: sum(fields.map(strayNumbers)) };
  }
  if (field.type === "map")
    return { ...column, holds: WORD_WEIGHTS, length: (await sampleOf(field.lengths, Boolean))[0] };
  if (field.type !== "list") return column;
  const lengths = width ? [width] : await sampleOf(field.lengths, Boolean, true);
  const usual = mostCommon(lengths.map((length) => [length, 1]));
  return {
    ...column,
    kind: "list",
    form: nested ? "hidden" : field.deep ? "matrix" : "typed",
    whole: field.whole,
    length: lengths.at(0) ?? 0,
    ragged: 2 * lengths.filter((length) => length === usual).length < lengths.length,
  };
}

/** Samples only those columns that could be the data, since a sample costs a whole page or batch. */
async function sample(columns: Column[], fields: readonly Field[], name: string, context: ReadContext): Promise<void> {
  const { free, selected, selectedFields } = namedColumns(columns, name, context);
  const isNamed = context.options.array !== undefined;
  const structs = isNamed ? [...fields.keys()].filter((at) => fields[at].type === "struct") : [];
  const wanted = [...new Set([...free, ...selectedFields.map(([at]) => at), ...structs])].filter((at) => fields[at]);
  const lists = wanted.filter((at) => fields[at].type === "list");
  const width = lists.length === 1 ? context.assumedWidth : undefined;
  for (const at of lists) columns[at] = await bySample(fields[at], { width });
  const isEmbedding = ({ form, whole, length = 0 }: Column): boolean =>
    form === "typed" && !whole && length >= LONG_LIST;
  if (!isNamed && !selected && columns.some(isEmbedding)) return;
  for (const at of wanted)
    if (["text", "struct", "map"].includes(fields[at].type)) columns[at] = await bySample(fields[at]);
}

/** `index` is a column that the file only describes. It is carried after the others. `durations` are stored as numbers. */
export async function chooseFields(
  file: Described,
  fields: readonly Field[],
  context: ReadContext,
  durations: readonly string[] = [],
): Promise<Choice & { index?: RangeIndex }> {
  // --select may still name one as data.
  const times = new Set(context.options.select?.length ? [] : [...durations, ...pandasTimes(file.property("pandas"))]);
  const columns = fields
    .map(byType)
    .map((column): Column =>
      column.kind === "number" && times.has(column.name) ? { ...column, kind: "other", numeric: true } : column,
    );
  const { stored, range } = pandasIndex(file.property("pandas"), file.rows);
  const index = fields.some(({ name }) => name === range?.name) ? undefined : range;
  if (index) columns.push({ name: index.name, kind: "other" });
  await sample(columns, fields, file.name, context);
  const vectorName = file.property(VECTOR_KEY);
  fields.forEach(({ name }, at) => {
    if (stored.includes(name)) columns[at].marked = "index";
    if (name === vectorName) columns[at].marked = "vector";
  });
  const { roles, ...choice } = chooseColumns(columns, file.name, context);
  return {
    ...choice,
    roles: roles.slice(0, fields.length),
    index: roles[fields.length] === "carried" ? index : undefined,
  };
}
