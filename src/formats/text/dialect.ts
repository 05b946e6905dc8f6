// Works out a text table's delimiter and decimal mark, and whether it is word vectors.
import { inputError } from "../../errors.js";
import type { ReadContext } from "../table.js";
import { quoted } from "../../wording.js";
import { splitFields } from "./fields.js";
import { PLAIN_STYLE, isMissing, kindOf, parseNumber, readsEitherWay, type NumberStyle } from "./numbers.js";
import type { SampleRecord } from "./sample.js";

/** In order of preference: the later ones also turn up inside cells. */
const DELIMITERS = ["\t", ";", "|", ",", " "];
const COMMA_STYLE: NumberStyle = { decimal: ",", grouped: false };

export function delimiterName(delimiter: string): string {
  return { "\t": "tab", " ": "space" }[delimiter] ?? delimiter;
}

/** Excel's own hint, a first line such as "sep=;". */
export function declaredDelimiter(first: SampleRecord): string | undefined {
  return /^"?sep=(.)"?[,;\t]*$/i.exec(first.text)?.[1];
}

export function mostCommon(votes: Iterable<[value: number, weight: number]>): number | undefined {
  const totals = new Map<number, number>();
  for (const [value, weight] of votes) totals.set(value, (totals.get(value) ?? 0) + weight);
  return [...totals].sort((a, b) => b[1] - a[1])[0]?.[0];
}

function numbersFound(texts: readonly string[], delimiter: string): number {
  let found = 0;
  for (const text of texts) {
    const cells = splitFields(text, { delimiter, quoting: true }) ?? [];
    for (const cell of cells.length > 1 ? cells : []) {
      const kind = kindOf(cell, cell.includes(",") && !cell.includes(".") ? COMMA_STYLE : PLAIN_STYLE);
      if (kind === "list") found += cell.split(/[\s,]+/).length;
      else if (kind === "number" || kind === "broken" || parseNumber(cell, COMMA_STYLE) !== undefined) found++;
    }
  }
  return found;
}

export function detectDelimiter(records: readonly SampleRecord[]): string {
  const rows = records.filter(({ text }) => text[0] !== "#");
  const texts = (rows.length ? rows : records).slice(-5).map(({ text }) => text.trim());
  // A lone bracketed list has no delimiter, whatever parts its numbers.
  if (texts.some((text) => /^"?\[[^\]]*\]"?$/.test(text))) return "\t";
  const unquoted = texts.map((text) => text.replace(/"[^"]*"/g, ""));
  const present = DELIMITERS.filter((delimiter) => unquoted.some((text) => text.includes(delimiter)));
  if (present.length < 2) return present[0] ?? ",";
  const scores = present.map((delimiter) => numbersFound(texts, delimiter));
  const best = Math.max(...scores);
  return present[scores.findIndex((score) => 2 * score >= best)];
}

export function detectStyle(
  rows: readonly string[][],
  delimiter: string,
  name: string,
  context: ReadContext,
): NumberStyle {
  const { decimal } = context.options;
  if (decimal) return { decimal, grouped: true };
  let [commas, points] = [0, 0];
  let unclear: string | undefined;
  if (!rows.some((cells) => cells.some((cell) => cell.includes(",") && /\d,\d/.test(cell)))) return PLAIN_STYLE;
  for (const cell of rows.flat()) {
    if (!/[.,]/.test(cell)) continue;
    if (readsEitherWay(cell)) unclear ??= cell.includes(",") ? cell : undefined;
    else if (parseNumber(cell, PLAIN_STYLE) !== undefined) points++;
    else if (parseNumber(cell, COMMA_STYLE) !== undefined) commas++;
  }
  if (commas > points || (unclear && !points && delimiter === ";")) {
    context.reporter.note(`${name}: reading commas as decimal marks. Use --decimal . if they group thousands.`);
    return {
      decimal: ",",
      grouped: !points && rows.some((cells) => cells.some((cell) => /^[-+]?[\d.]+\.\d{3},\d+$/.test(cell))),
    };
  }
  if (unclear && !points) {
    throw inputError(
      name,
      `${quoted(unclear)} can be read two ways. Use --decimal , if its comma is a decimal mark, or --decimal . if it groups thousands.`,
    );
  }
  if (unclear) context.reporter.note(`${name}: reading the comma in ${quoted(unclear)} as grouping thousands.`);
  return { decimal: ".", grouped: unclear !== undefined };
}

export interface WordVectors {
  width: number;
  /** The row count on fastText's first line. */
  declaredRows?: number;
}

function trailingNumbers(cells: readonly string[]): number {
  return (
    cells.length - 1 - cells.findLastIndex((cell) => parseNumber(cell, PLAIN_STYLE) === undefined && !isMissing(cell))
  );
}

/** A token and then numbers on every line, with no header and no quoting. `certain` skips the search for evidence. */
export function detectWordVectors(lines: readonly SampleRecord[], certain: boolean): WordVectors | undefined {
  if (!certain && !lines.every(({ text }) => text.includes(" "))) return undefined;
  const rows = lines.map(({ text }) => splitFields(text, { delimiter: " ", quoting: false }) ?? []);
  const [first, ...others] = rows;
  if (first.length === 2 && first.every((cell) => /^\d+$/.test(cell))) {
    const [declaredRows, width] = first.map(Number);
    const fitting = others.filter((cells) => cells.length > width && trailingNumbers(cells) >= width);
    const tokens = width > 1 || fitting.some((cells) => trailingNumbers(cells) < cells.length);
    if (width > 0 && tokens && 2 * fitting.length > others.length) return { width, declaredRows };
  }
  const width = (mostCommon(rows.map((cells) => [cells.length, 1])) ?? 1) - 1;
  if (certain) return { width };
  const plainTokens = rows.filter(
    (cells) =>
      cells.length === width + 1 && trailingNumbers(cells) === width && !/^".*"$|.[,;|][-+.\d]*$/.test(cells[0]),
  );
  const numberedHeader = first
    .slice(1)
    .every((cell, at) => cell === String(Number(first[1]) + at) && Number(first[1]) <= 1);
  const firstIsRow = first.length > width && trailingNumbers(first) >= width && !numberedHeader;
  return width > 1 && firstIsRow && 2 * plainTokens.length > rows.length && !lines[0].text.includes("\t")
    ? { width }
    : undefined;
}
