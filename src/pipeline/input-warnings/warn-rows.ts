// Says when the rows that were read are odd, whatever read them, and names the flag that settles it.
// These signs were raised 23 times in 120,000 simulated tables of twelve kinds, with 6 to 40 rows, and at worst 13 times in
// 10,000, for genes. `FUZZ_RUNS=625 npx vitest run odd-readings` repeats that measurement.
import { product } from "../../base/numbers.js";
import { columnLabel, grouped, listed, plural, quoted } from "../../base/wording.js";
import { keepAdvice, keepItem, warnOfColumns } from "../../columns/warnings.js";
import { annotationNamed, talliesAmong } from "../../dataset/gene-names.js";
import { cellText } from "../../table/cells.js";
import type { ReadContext, Schema, Share, Source } from "../../table/table.js";
import { sampled } from "../row-sample.js";
import { dropAdvice, rowItem } from "./advice.js";
import { Ends, type EndRow } from "./ends.js";
import { holdsFloatBytes, largerCarried, rowsWithin } from "./odd-cells.js";
import { isLastFar, oddTop, type Oddity } from "./odd-rows.js";

/** What describes the genes stands within this many columns of either side. */
const OUTER_COLUMNS = 16;

const ODDITIES: Record<Oddity, string> = {
  far: "numbers far from those of the other rows sampled",
  ordered: "numbers that are in order, and unlike those of the other rows sampled",
  alone: "words that no other row sampled has",
};

function idOf({ carried }: EndRow): string {
  return typeof carried[0] === "string" ? carried[0] : "";
}

/** The file's columns that these rows of a transposed table were, and the advice to carry them instead. */
function asColumns(
  places: readonly number[],
  from: Schema,
  context: ReadContext,
): { labels: string; advice: string } | undefined {
  const names = [...(from.columns ?? []), ...from.carried.map(({ name }) => name)];
  const positions = places.flatMap((place) => from.positionOf?.(place) ?? from.positions?.at(place) ?? []);
  if (positions.length < places.length) return undefined;
  const titles = places.map((place) => from.columns?.[place]);
  const items = positions.map((position, at) => keepItem(position, titles[at], names));
  return {
    labels: listed(positions.map((position, at) => columnLabel(position, titles[at]))),
    advice: keepAdvice(items, context),
  };
}

class RowWatch {
  private readonly schema: Schema;
  /** Whether the rows are about to become columns, which --drop can then name. */
  private readonly willTurn: boolean;
  private odd: readonly EndRow[] = [];
  /** The rows of a transposed table that their names have given away. */
  private annotations: number[] = [];

  constructor(
    private readonly source: Source,
    private readonly context: ReadContext,
  ) {
    this.schema = source.schema;
    this.willTurn = Boolean(context.options.transpose) && !source.schema.transposedFrom;
  }

  /** What the layout shows, before any row is read. */
  judgeLayout(): void {
    const { shape = [], transposedFrom: from } = this.schema;
    const [long, size] = [shape.filter((length) => length > 1), product(shape)];
    // A model's output for one batch is often saved as (1, n, d). A width given beforehand shows that one row is meant.
    if (shape[0] === 1 && long.length > 1 && this.context.options.d !== size) {
      const rows = `${grouped(long[0])} rows of ${grouped(size / long[0])}`;
      this.tell(
        `the shape (${shape.join(", ")}) makes one row of ${grouped(size)}. For ${rows}, save array.squeeze().`,
      );
    }
    if (!from?.columns || !from.carried.length || this.context.options.select?.length) return;
    const annotations = from.columns.flatMap((name, at) =>
      Math.min(at, from.width - 1 - at) < OUTER_COLUMNS && annotationNamed(name) ? [at] : [],
    );
    const named = annotations.length && annotations.length < from.width && asColumns(annotations, from, this.context);
    if (!named) return;
    this.annotations = annotations;
    this.tell(`--transpose makes a point of ${named.labels}. For a column that describes the genes, ${named.advice}.`);
  }

  judgeFirst(first: readonly EndRow[], share: Share): void {
    this.judgeCells(first);
    const rows = this.withoutTotals(first);
    // With --no-header the user has said that the first row is data.
    const isSettled = this.context.options.header === false && this.schema.linesAbove;
    const top = share.from === 0 && !isSettled ? oddTop(rows) : undefined;
    if (!top) return;
    this.odd = top.rows;
    const above = this.schema.linesAbove?.at(top.rows[top.rows.length - 1].place);
    if (above === undefined) return this.tellOfRows(top.rows, top.oddity);
    this.tell(
      `line ${above + 1} is read as data, but has ${ODDITIES[top.oddity]}. If the data starts below it, use --skip-lines ${above + 1}.`,
    );
  }

  judgeAll({ first, last }: Ends, share: Share): void {
    if (!first.length) return;
    if (!last.length) this.judgeFirst(first, share);
    if (share.to < 1) return;
    const all = [...first, ...last];
    const rows = this.withoutTotals(all).filter((row) => !this.odd.includes(row));
    if (rows.at(-1) === all.at(-1) && isLastFar(rows)) this.tellOfRows(rows.slice(-1), "far", "the last row");
    const { width, carried } = this.schema;
    const within = all.length === 1 && this.context.options.d !== width && rowsWithin(all[0], this.schema);
    if (within) {
      this.tell(
        `there is one row of ${grouped(width)}, though ${quoted(carried[within.column].name)} suggests ${within.rows} rows of ${width / within.rows}. Save each vector as a row of its own, or add --d ${width} if one is meant.`,
      );
    }
  }

  private judgeCells(rows: readonly EndRow[]): void {
    const { schema, context } = this;
    const { keep, select, array } = context.options;
    if (schema.transposedFrom) return;
    if (holdsFloatBytes(rows, schema)) {
      this.tell(
        `the ${grouped(schema.width)} numbers of a row look like the bytes of ${plural(schema.width / 4, "float32 value")}, and are projected as they stand. If they are, save the values themselves.`,
      );
    }
    const larger = select?.length || array !== undefined ? undefined : largerCarried(rows, schema);
    const name = larger === undefined ? "" : schema.carried[larger].name;
    const item = schema.header ? name : name.replace(/^column/, "");
    if (!item || keep?.includes(item) || keep?.some((other) => /^\d/.test(other))) return;
    this.tell(
      `projecting only ${plural(schema.width, "number")} a row, while ${quoted(name)} is carried with far more digits or bytes. If it holds the vectors, save them as lists of numbers; if not, ${keepAdvice([item], context)}.`,
    );
  }

  /** Tells of the rows that are named as totals, and leaves them out with those that will not be used. */
  private withoutTotals(rows: readonly EndRow[]): EndRow[] {
    const { format, vectorName, transposedFrom } = this.schema;
    if (transposedFrom) return rows.filter(({ place }) => !this.annotations.includes(place));
    const used = rows.filter((row) => !this.context.rowsToDrop?.has(idOf(row)));
    // Among words and documents, "total" is a name like any other.
    if (format === "vec" || vectorName !== undefined) return used;
    const tallies = talliesAmong(used.map(idOf)).map((at) => used[at]);
    if (tallies.length && !this.willTurn) {
      this.tell(
        `the row named ${quoted(idOf(tallies[0]))} counts reads that went to no gene, and is projected like any other. If the samples are the points, add --transpose, which leaves such rows out.`,
      );
    }
    const totals = used.filter((row) => /^(grand )?totals?:?$/i.test(idOf(row)));
    for (const row of totals)
      this.tell(
        `the row named ${quoted(idOf(row))} is projected like any other. If it sums them, ${this.remedy([row])}.`,
      );
    return used.filter((row) => !tallies.includes(row) && !totals.includes(row));
  }

  private remedy(rows: readonly EndRow[]): string {
    const them = rows.length > 1 ? "them" : "it";
    if (!this.willTurn) return `disregard ${them} in the output`;
    const items = rows.flatMap((row) => rowItem(idOf(row), this.schema) ?? []);
    return items.length === rows.length ? dropAdvice(items, this.context) : `take ${them} out of the file`;
  }

  private tellOfRows(rows: readonly EndRow[], oddity: Oddity, called?: string): void {
    const { transposedFrom: from } = this.schema;
    const last = rows[rows.length - 1];
    const columns =
      from &&
      asColumns(
        rows.map(({ place }) => place),
        from,
        this.context,
      );
    const id = last.carried.length ? ` (${quoted(cellText(last.carried[0]))})` : "";
    const subject = columns ? `once transposed, ${columns.labels}` : `${called ?? `row ${last.place + 1}`}${id}`;
    const told = columns ? rows : [last];
    const [has, isNot] = told.length > 1 ? ["have", "they are"] : ["has", "it is"];
    this.tell(
      `${subject} ${has} ${ODDITIES[oddity]}. If ${isNot} not data, ${columns ? columns.advice : this.remedy(told)}.`,
    );
  }

  private tell(cause: string): void {
    warnOfColumns(this.source.name, cause, this.context);
  }
}

/** The same rows, whose two ends are judged in each pass until one is complete. */
export function watchRows(source: Source, context: ReadContext): Source {
  if (context.expectsCarried) return source;
  const watch = new RowWatch(source, context);
  watch.judgeLayout();
  let judged = false;
  return {
    ...source,
    chunks(rowsPerBlock, share) {
      const chunks = source.chunks(rowsPerBlock, share);
      if (judged) return chunks;
      const ends: Ends = new Ends(source.schema.width, () => watch.judgeFirst(ends.first, share));
      return sampled(chunks, ends, () => {
        judged = true;
        watch.judgeAll(ends, share);
      });
    },
  };
}
