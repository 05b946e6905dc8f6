// Works out a text table's layout from a sample.
import { inputError } from "../../errors.js";
import type { Column } from "../columns.js";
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
import { checkTitle, findHeader, isData, mayBeNumericHeader } from "./header.js";
import { PLAIN_STYLE, kindOf, type NumberStyle } from "./numbers.js";
import { columnKinds, toRow, type Row } from "./rows.js";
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
  if (
    body.length < 2 &&
    (width < 2 || (all.length < 2 && (kinds.slice(1).includes("text") || mayBeNumericHeader(body[0]))))
  )
    sampler.waitIfTentative();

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
