// Describes a Parquet file's columns, and finds in its schema those that were chosen.
import type { SchemaTree } from "hyparquet";
import { indexesOf } from "../../columns/column.js";
import type { Vector } from "../../columns/vectors.js";
import type { ReadContext } from "../../table/table.js";
import { chooseFields, type Field } from "../columnar/fields.js";
import type { RangeIndex } from "../columnar/pandas.js";
import { durationsIn } from "./durations.js";
import type { ParquetFile } from "./file.js";
import { listLengths } from "./lists.js";
import {
  isFlat,
  isNumberList,
  isNumeric,
  isRepeated,
  isStruct,
  isText,
  lastOf,
  leavesOf,
  meaningOf,
  without,
  type Path,
} from "./schema.js";
import { pathAt, textCursor } from "./vectors.js";

export interface Layout {
  vector?: Vector;
  numbers: SchemaTree[];
  carried: SchemaTree[];
  /** Carried after the others. */
  index?: RangeIndex;
}

function* textsOf(file: ParquetFile, leaf: Path): Generator<string> {
  for (const group of file.groups) {
    const next = textCursor(file, group, leaf);
    for (let row = 0; row < group.count; row++) yield next();
  }
}

function flatField(file: ParquetFile, leaf: Path): Field {
  const { element } = lastOf(leaf);
  const { name, type = "" } = element;
  const meaning = meaningOf(element);
  if (isNumeric(element)) return { name, type: "number", decimal: meaning === "DECIMAL" };
  if (type.endsWith("BYTE_ARRAY") && (isText(element) || ["JSON", ""].includes(meaning)))
    return { name, type: "text", texts: () => textsOf(file, leaf) };
  return { name, type: type === "BOOLEAN" ? "boolean" : "other" };
}

function fieldAt(file: ParquetFile, path: Path): Field {
  const node = lastOf(path);
  const { name } = node.element;
  if (isFlat(node)) return flatField(file, path);
  if (isStruct(node))
    return { name, type: "struct", fields: node.children.map((child) => fieldAt(file, [...path, child])) };
  const leaves = leavesOf(path);
  const leaf = leaves[leaves.length - 1];
  const { element } = lastOf(leaf);
  const lengths = (): AsyncGenerator<number> => listLengths(file, leaf);
  if (meaningOf(node.element).startsWith("MAP") && leaves.length === 2 && isNumeric(element))
    return { name, type: "map", lengths };
  if (!isNumberList(node)) return { name, type: "other" };
  const whole = (element.type === "INT32" || element.type === "INT64") && meaningOf(element) !== "DECIMAL";
  return { name, type: "list", whole, deep: leaf.slice(1).filter(isRepeated).length > 1, lengths };
}

function durationsOf(file: ParquetFile): string[] {
  const [schema, nodes] = [file.property("ARROW:schema"), file.root.children];
  if (!schema || !nodes.some(({ element }) => element.type === "INT64" && !meaningOf(element))) return [];
  return durationsIn(schema, nodes.length);
}

export async function chooseLayout(file: ParquetFile, context: ReadContext): Promise<Layout> {
  const nodes = file.root.children;
  const fields = nodes.map((node) => fieldAt(file, [file.root, node]));
  const { roles, vector, around, index } = await chooseFields(file, fields, context, durationsOf(file));
  const taken = vector?.parts.map((way) => lastOf(pathAt(file, way))) ?? [];
  return {
    vector,
    numbers: indexesOf(roles, "number").map((at) => nodes[at]),
    carried: nodes.flatMap((node, at) =>
      roles[at] === "carried" ? node : (at === around && without(node, taken)) || [],
    ),
    index,
  };
}
