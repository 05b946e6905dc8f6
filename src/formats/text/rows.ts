// The sampled rows of a text table, and what they show each column to hold.
import { plural } from "../../wording.js";
import type { Column } from "../columns.js";
import { kindOf, type CellKind, type NumberStyle } from "./numbers.js";
import type { SampleRecord } from "./sample.js";

export interface Row {
  record: SampleRecord;
  cells: string[];
  kinds: CellKind[];
  /** Cells that hold, or were meant to hold, numbers. */
  numbers: number;
}

export function wrongWidth(found: number, expected: number): string {
  return `the row has ${plural(found, "column")} where the others have ${expected}. Correct the row, or check --delimiter.`;
}

export function isNumeric(kind: CellKind): boolean {
  return kind !== "text" && kind !== "missing";
}

export function toRow(record: SampleRecord, cells: string[], style: NumberStyle): Row {
  const kinds = cells.map((cell) => kindOf(cell, style));
  return { record, cells, kinds, numbers: kinds.reduce((count, kind) => count + Number(isNumeric(kind)), 0) };
}

/** By majority, so that one bad cell does not make a text column. */
function columnKind(body: readonly Row[], column: number, last: boolean): Column["kind"] {
  // The usual case, kept free of allocation because a row may have a million columns.
  let plain = 0;
  while (plain < body.length && body[plain].kinds[column] === "number") plain++;
  if (plain === body.length) return "number";
  const counts = { number: 0, missing: 0, broken: 0, list: 0, text: 0 };
  for (const row of body) counts[row.kinds[column]]++;
  const numbers = counts.number + counts.broken;
  if (counts.list > 0 && counts.list >= counts.text + numbers) return "list";
  if (last && column > 0 && body.every((row) => row.cells[column].trim() === "")) return "empty";
  const loneTypo = body.length === 1 && column > 0 && /^[-+.\d]/.test(body[0].cells[column]);
  return counts.text + counts.list > numbers && !loneTypo ? "text" : "number";
}

export function columnKinds(body: readonly Row[], width: number): Column["kind"][] {
  const kinds = Array.from({ length: width }, (_, column) => columnKind(body, column, column === width - 1));
  // A short list beside many numeric columns, such as a pair of coordinates, is not the vector.
  const numeric = kinds.filter((kind) => kind === "number").length;
  const items = (column: number): number => Math.max(...body.map((row) => row.cells[column].split(/[\s,]+/).length));
  return kinds.map((kind, column) => (kind === "list" && items(column) < numeric ? "text" : kind));
}
