// Works out from a sample which rows of a text table are title, header and data, and what each column holds.
import { inputError } from "../../errors.js";
import { plural } from "../../wording.js";
import { isLabelName, type Column } from "../columns.js";
import { EmptyInput, type ReadContext } from "../table.js";
import {
  declaredDelimiter,
  delimiterName,
  detectDelimiter,
  detectStyle,
  detectWordVectors,
  mostCommon,
} from "./dialect.js";
import { splitFields, type Dialect } from "./fields.js";
import { PLAIN_STYLE, kindOf, type CellKind, type NumberStyle } from "./numbers.js";
import type { SampleRecord, Sampler } from "./sample.js";
import { LINES } from "./scan.js";

export interface Layout extends Dialect {
  style: NumberStyle;
  columns: Column[];
  header: boolean;
  /** Word vectors: the first cell is a token, which may have spaces. */
  words: boolean;
  declaredRows?: number;
  /** The records above the data, and the sampled ones from the first data row on. */
  above: SampleRecord[];
  sample: SampleRecord[];
}

interface Row {
  record: SampleRecord;
  cells: string[];
  kinds: CellKind[];
  /** Cells that hold, or were meant to hold, numbers. */
  numbers: number;
}

export function wrongWidth(found: number, expected: number): string {
  return `the row has ${plural(found, "column")} where the others have ${expected}. Correct the row, or check --delimiter.`;
}

function isNumeric(kind: CellKind): boolean {
  return kind !== "text" && kind !== "missing";
}

function toRow(record: SampleRecord, cells: string[], style: NumberStyle): Row {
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

function columnKinds(body: readonly Row[], width: number): Column["kind"][] {
  const kinds = Array.from({ length: width }, (_, column) => columnKind(body, column, column === width - 1));
  // A short list beside many numeric columns, such as a pair of coordinates, is not the vector.
  const numeric = kinds.filter((kind) => kind === "number").length;
  const items = (column: number): number => Math.max(...body.map((row) => row.cells[column].split(/[\s,]+/).length));
  return kinds.map((kind, column) => (kind === "list" && items(column) < numeric ? "text" : kind));
}

function isData(row: Row, kinds: readonly Column["kind"][]): boolean {
  if (row.cells.length !== kinds.length) return false;
  const lists = kinds.includes("list");
  const judged = row.kinds.filter((_, column) => kinds[column] === (lists ? "list" : "number"));
  const text = judged.filter((kind) => kind === "text").length;
  const numbers = judged.filter(isNumeric).length;
  return text === 0 ? row.numbers > 0 || !row.kinds.includes("text") || judged.length > 1 : numbers > text;
}

function isRising(cells: readonly string[]): boolean {
  return cells.every((cell, at) => at === 0 || Number(cell) > Number(cells[at - 1]));
}

/** Why a first row of numbers is a header all the same, if it is. */
function numericHeaderReason(row: Row, below: readonly Row[], kinds: readonly Column["kind"][]): string | undefined {
  const start = row.cells.slice(0, 16).filter((_, column) => row.kinds[column] === "number");
  if (!isRising(start)) return undefined;
  const names = row.cells.filter((_, column) => row.kinds[column] === "number").map((cell) => cell.trim());
  if (names.length > 1 && names.every((name, at) => name === String(at))) return "reads 0, 1, 2, ...";
  if (!below.length || names.length < 2 || !isRising(names)) return undefined;
  const corner = row.cells[0].trim();
  const titled = isLabelName(corner) || /^(name|sample|gene|word|symbol)s?$/i.test(corner);
  const unnamed = corner === "" && below.every(({ cells }) => cells[0].trim() !== "");
  const wholeOverFractions =
    names.every((name) => /^\d+$/.test(name)) &&
    below.every(({ cells }) => cells.some((cell) => /\d[.,]\d/.test(cell)));
  if (titled || (unnamed && (kinds[0] === "text" || names.length > 3))) return "names the columns by number";
  return wholeOverFractions && names.length > 7 ? "holds rising whole numbers above fractions" : undefined;
}

/** R's write.table leaves the row names' column out of the header. */
function hasRowNames(body: readonly Row[], kinds: readonly Column["kind"][]): boolean {
  const names = body.map(({ cells }) => cells[0]);
  return kinds[0] === "text" || (new Set(names).size === names.length && names.every((name) => /^\d+$/.test(name)));
}

function filledCells({ cells }: Row): number {
  return cells.reduce((count, cell) => count + Number(cell.trim() !== ""), 0);
}

/** Spreadsheets pad a title with empty cells. */
function isPaddedTitle(row: Row): boolean {
  return row.cells.length > 1 && row.kinds[0] === "text" && filledCells(row) === 1;
}

/** The column names that a row gives, if it has the right number of them. */
function namesIn({ cells }: Row, body: readonly Row[], kinds: readonly Column["kind"][]): string[] | undefined {
  const width = kinds.length;
  const names = cells.map((cell) => cell.trim());
  if (names.length === width || (names.length === width + 1 && names[width] === "")) return names.slice(0, width);
  if (names.length !== width - 1) return undefined;
  if (kinds[width - 1] === "empty") return [...names, ""];
  return hasRowNames(body, kinds) ? ["", ...names] : undefined;
}

const SPREADSHEET_ERROR = /^#(N\/A|DIV\/0!|VALUE!|NUM!|REF!|NAME\?)/;

/** A line that starts with # is a row where it could be one: ids such as "#12" must not vanish. */
export function isComment(
  text: string,
  { columns, style, words, ...dialect }: Layout,
  firstIsNumber: boolean,
): boolean {
  if (words || SPREADSHEET_ERROR.test(text)) return false;
  if (firstIsNumber) return true;
  const kinds = (splitFields(text, dialect) ?? []).map((cell) => kindOf(cell, style));
  const expected = columns.filter(({ kind }) => kind === "number").length;
  return !kinds.includes("list") && 2 * kinds.filter((kind) => kind === "number").length < Math.max(expected, 1);
}

function findHeader(
  rows: Row[],
  body: Row[],
  kinds: Column["kind"][],
  name: string,
  context: ReadContext,
): { names?: string[]; at: number } {
  const { header } = context.options;
  const start = Math.max(
    0,
    rows.findIndex((row) => row.cells.length === kinds.length && !isPaddedTitle(row)),
  );
  const first = Math.max(
    0,
    rows.findIndex((row, at) => at >= start && isData(row, kinds)),
  );
  // Of several full text rows the first is the header; the rest are then bad data, and refused rather than dropped.
  let top = first;
  const mayBeHeader = (row: Row): boolean =>
    !isPaddedTitle(row) &&
    (top === first
      ? namesIn(row, body, kinds) !== undefined
      : row.cells.length === kinds.length && filledCells(row) >= filledCells(rows[top]));
  while (top > 0 && mayBeHeader(rows[top - 1])) top--;
  if (header === false) return { at: top };
  if (top < first && (header || rows[top].kinds.includes("text") || rows[top].cells[0].trim() === "0")) {
    return { names: namesIn(rows[top], body, kinds), at: top };
  }
  const reason = numericHeaderReason(
    rows[first],
    body.filter((row) => row !== rows[first]),
    kinds,
  );
  if (reason && !header) {
    context.reporter.note(
      `${name}: line ${rows[first].record.linesBefore + 1} ${reason}, so it is the header. Use --no-header if it is data.`,
    );
  }
  return { names: header || reason ? rows[first].cells.map((cell) => cell.trim()) : undefined, at: first };
}

/** Lines above the table are a title, unless they look like rows or a header of the wrong width. */
function checkTitle(above: readonly Row[], next: Row, hasHeader: boolean, name: string, context: ReadContext): void {
  const nearest = above.at(-1);
  if (!nearest) return;
  const width = next.cells.length;
  const filled = filledCells(nearest);
  const adjacent = nearest.record.linesBefore + 1 === next.record.linesBefore;
  const misfit =
    above.find((row) => row.numbers > 0 && 2 * row.numbers >= row.cells.length) ??
    (adjacent && filled > 1 && 2 * filled >= width ? nearest : undefined);
  if (misfit && (!hasHeader || misfit.numbers > 2)) {
    throw inputError(`${name}, line ${misfit.record.linesBefore + 1}`, wrongWidth(misfit.cells.length, width));
  }
  context.reporter.note(`${name}: skipping ${plural(above.length, "line")} of text above the table.`);
}

function wordLayout(sampler: Sampler, name: string, { options }: ReadContext): Layout | undefined {
  const certain = options.from === "vec";
  if (!certain && (options.from || options.delimiter || options.header || options.decimal === ",")) return undefined;
  const lines = sampler.records(LINES);
  if (lines.length === 1 && /^\d+ \d+\s*$/.test(lines[0].text)) sampler.waitIfTentative();
  const found = detectWordVectors(lines, certain);
  if (!found) return undefined;
  if (found.width < 1) throw inputError(name, "the lines are not a token followed by numbers. Check --from.");
  const skipped = found.declaredRows === undefined ? 0 : 1;
  const columns = Array.from({ length: found.width + 1 }, (_, at): Column => ({ kind: at ? "number" : "text" }));
  const parts = { above: lines.slice(0, skipped), sample: lines.slice(skipped), declaredRows: found.declaredRows };
  return { delimiter: " ", quoting: false, style: PLAIN_STYLE, columns, header: false, words: true, ...parts };
}

export function detectLayout(sampler: Sampler, name: string, context: ReadContext): Layout {
  const words = wordLayout(sampler, name, context);
  if (words) return words;
  const { options } = context;
  const declared = declaredDelimiter(sampler.records(LINES)[0]);
  const delimiter =
    options.delimiter ??
    declared ??
    (options.from === "tsv" ? "\t" : detectDelimiter(sampler.records({ quoting: true })));
  const dialect = { delimiter, quoting: true };
  const records = sampler.records(dialect);
  const split = records
    .slice(declared ? 1 : 0)
    .map((record) => ({ record, cells: splitFields(record.text, dialect) ?? [record.text] }));
  const uncommented = split.filter(({ record }) => record.text[0] !== "#");
  const style = detectStyle(
    (uncommented.length ? uncommented : split).map(({ cells }) => cells),
    delimiter,
    name,
    context,
  );
  const all = split.map(({ record, cells }) => toRow(record, cells, style));

  // "#" rows count as evidence only when they are all there is, and then only without the space that prose would have.
  const isPlain = (row: Row): boolean => row.record.text[0] !== "#" && row.numbers > 0;
  const evidence = all.some(isPlain)
    ? all.filter(isPlain)
    : all.filter((row) => row.numbers > 0 && !/^#( |$)/.test(row.cells[0]));
  const width = mostCommon(evidence.map((row) => [row.cells.length, row.numbers]));
  const body = evidence.filter((row) => row.cells.length === width);
  if (width === undefined) {
    sampler.waitIfTentative();
    if (all.length < 2) throw new EmptyInput(name, all.length ? "there is a header but no rows of numbers" : undefined);
    throw inputError(
      name,
      `no rows of numbers were found, with ${delimiterName(delimiter)} as the delimiter. Check --delimiter, --decimal and --from.`,
    );
  }
  const kinds = columnKinds(body, width);
  // A lone row shows too little, unless it is numbers with at most an id or a header to explain the rest.
  if (body.length < 2 && (width < 2 || (all.length < 2 && kinds.slice(1).includes("text")))) sampler.waitIfTentative();

  const layout: Layout = {
    ...dialect,
    style,
    columns: kinds.map((kind) => ({ kind })),
    header: false,
    words: false,
    above: [],
    sample: [],
  };
  const isHashedHeader = (row: Row): boolean =>
    row.cells.length === width && /^#(\S|$)/.test(row.cells[0]) && (delimiter !== " " || row.cells[0] !== "#");
  const lastAbove = all[all.findIndex((row) => row.record.text[0] !== "#") - 1];
  const rows = all.filter(
    (row, at) =>
      row.record.text[0] !== "#" ||
      !isComment(row.record.text, layout, kinds[0] === "number") ||
      (row === lastAbove && !row.numbers && isHashedHeader(row) && isData(all[at + 1], kinds)),
  );
  const { names, at } = findHeader(rows, body, kinds, name, context);
  checkTitle(rows.slice(0, at), rows[at] ?? body[0], names !== undefined, name, context);
  const firstData = rows[at + (names ? 1 : 0)] as Row | undefined;
  if (!firstData) {
    sampler.waitIfTentative();
    throw new EmptyInput(name, "there is a header but no rows below it (use --no-header if it is data)");
  }
  // A named column with nothing in it is missing data, not a trailing delimiter.
  const columns = kinds.map((kind, column): Column => ({
    name: names?.[column],
    kind: kind === "empty" && names?.[column] ? "number" : kind,
  }));
  const start = records.indexOf(firstData.record);
  return {
    ...layout,
    columns,
    header: names !== undefined,
    above: records.slice(0, start),
    sample: records.slice(start),
  };
}
