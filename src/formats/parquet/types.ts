// What Parquet's types mean here.
import { isUtf8 } from "node:buffer";
import type { ParquetParsers, SchemaElement, SchemaTree } from "hyparquet";
import type { Column } from "../columns.js";
import type { CarriedColumn, Cell } from "../table.js";

/** ISO 8601 with every digit. The library's own Date would drop those below a millisecond. */
function timestamp(digits: number): (ticks: bigint) => string {
  const perSecond = 10n ** BigInt(digits);
  return (ticks) => {
    const fraction = ((ticks % perSecond) + perSecond) % perSecond;
    const seconds = new Date(Number((ticks - fraction) / perSecond) * 1000).toISOString().slice(0, -".000Z".length);
    return fraction ? `${seconds}.${String(fraction).padStart(digits, "0")}` : seconds;
  };
}

export const PARSERS: Partial<ParquetParsers> = {
  timestampFromMilliseconds: timestamp(3),
  timestampFromMicroseconds: timestamp(6),
  timestampFromNanoseconds: timestamp(9),
  dateFromDays: (days) => new Date(days * 86_400_000).toISOString().split("T")[0],
};

function isNumeric({ type, converted_type: converted, logical_type: logical }: SchemaElement): boolean {
  const meaning = logical?.type ?? converted;
  if (meaning) return /^(U?INT|DECIMAL|FLOAT16)/.test(meaning) && meaning !== "INTERVAL";
  return ["FLOAT", "DOUBLE", "INT32", "INT64"].includes(type ?? "");
}

/** The element at the bottom of a list, or of a list of lists; undefined for anything else. */
export function listElement(node: SchemaTree): SchemaElement | undefined {
  let repeated = node.element.repetition_type === "REPEATED";
  if (!repeated && node.element.converted_type !== "LIST" && node.element.logical_type?.type !== "LIST")
    return undefined;
  while (node.children.length === 1) {
    node = node.children[0];
    repeated ||= node.element.repetition_type === "REPEATED";
  }
  return repeated && node.children.length === 0 ? node.element : undefined;
}

export function columnOf(node: SchemaTree): Column {
  const element = listElement(node);
  const numeric = isNumeric(element ?? node.element);
  return { name: node.element.name, kind: !numeric ? "text" : element ? "list" : "number" };
}

export function carriedColumn(node: SchemaTree): CarriedColumn {
  const { name, type, converted_type: converted } = node.element;
  if (type === "BOOLEAN" && !listElement(node)) return { name, type };
  if (columnOf(node).kind !== "number" || converted === "UINT_64") return { name };
  return { name, type: type?.startsWith("INT") && converted !== "DECIMAL" ? "INT64" : "DOUBLE" };
}

export function toCell(value: unknown): Cell {
  if (!(value instanceof Uint8Array)) return value ?? null;
  return Buffer.from(value).toString(isUtf8(value) ? "utf8" : "base64");
}
