// Reads Parquet a row group at a time: either one list column or the numeric columns.
import { isUtf8 } from "node:buffer";
import { parquetMetadataAsync, parquetRead, parquetSchema } from "hyparquet";
import type { AsyncBuffer, ColumnData, FileMetaData, ParquetParsers, SchemaElement, SchemaTree } from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { JlError, inputError, messageOf } from "../errors.js";
import { bytesOf } from "../kernels/layout.js";
import { LIMITS } from "../limits.js";
import { runs, sum } from "../numbers.js";
import { plural } from "../wording.js";
import { truncated } from "./arrays/npy-header.js";
import { checkRows } from "./arrays/values.js";
import { assignRoles, indexesOf, type Column } from "./columns.js";
import type { SeekableFile } from "./io/file.js";
import type { Input } from "./io/input.js";
import { EmptyInput, checkWidth, rangeOf } from "./table.js";
import type { Block, CarriedColumn, Cell, ReadContext, Table } from "./table.js";

type Values = ArrayLike<unknown>;

interface RowGroup {
  first: number;
  count: number;
}

/** ISO 8601 with every digit. The library's own Date would drop those below a millisecond. */
function timestamp(digits: number): (ticks: bigint) => string {
  const perSecond = 10n ** BigInt(digits);
  return (ticks) => {
    const fraction = ((ticks % perSecond) + perSecond) % perSecond;
    const seconds = new Date(Number((ticks - fraction) / perSecond) * 1000).toISOString().slice(0, -".000Z".length);
    return fraction ? `${seconds}.${String(fraction).padStart(digits, "0")}` : seconds;
  };
}

const PARSERS: Partial<ParquetParsers> = {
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
function listElement(node: SchemaTree): SchemaElement | undefined {
  let repeated = node.element.repetition_type === "REPEATED";
  if (!repeated && node.element.converted_type !== "LIST" && node.element.logical_type?.type !== "LIST")
    return undefined;
  while (node.children.length === 1) {
    node = node.children[0];
    repeated ||= node.element.repetition_type === "REPEATED";
  }
  return repeated && node.children.length === 0 ? node.element : undefined;
}

function columnOf(node: SchemaTree): Column {
  const element = listElement(node);
  const numeric = isNumeric(element ?? node.element);
  return { name: node.element.name, kind: !numeric ? "text" : element ? "list" : "number" };
}

function carriedColumn(node: SchemaTree): CarriedColumn {
  const { name, type, converted_type: converted } = node.element;
  if (type === "BOOLEAN" && !listElement(node)) return { name, type };
  if (columnOf(node).kind !== "number" || converted === "UINT_64") return { name };
  return { name, type: type?.startsWith("INT") && converted !== "DECIMAL" ? "INT64" : "DOUBLE" };
}

function toCell(value: unknown): Cell {
  if (!(value instanceof Uint8Array)) return value ?? null;
  return Buffer.from(value).toString(isUtf8(value) ? "utf8" : "base64");
}

function flatList(value: unknown): Values | undefined {
  if (value === null || value === undefined) return undefined;
  return Array.isArray(value) && Array.isArray(value[0]) ? value.flat(Infinity) : (value as Values);
}

/** A file that hyparquet reads, with its failures put in the user's terms. */
class ParquetFile {
  private constructor(
    private readonly name: string,
    private readonly file: AsyncBuffer,
    readonly metadata: FileMetaData,
  ) {}

  static async open(name: string, source: SeekableFile): Promise<ParquetFile> {
    if (source.size === 0) throw new EmptyInput(name, "the file is empty");
    const slice = (start: number, end = source.size): ArrayBuffer => {
      if (!(start >= 0 && start <= end && end <= source.size)) throw new Error("an offset points outside the file");
      const bytes = new Uint8Array(end - start);
      source.read(bytes, start);
      return bytes.buffer;
    };
    const tail = Buffer.from(slice(Math.max(0, source.size - 8)));
    if (tail.toString("latin1", 4) !== "PAR1") throw truncated(name, "the Parquet footer is missing");
    if (tail.readUInt32LE(0) > LIMITS.parquetFooterBytes)
      throw inputError(name, "the Parquet footer is past the size limit. The file is damaged.");
    const file = { byteLength: source.size, slice };
    return new ParquetFile(
      name,
      file,
      await ParquetFile.explained(name, () => parquetMetadataAsync(file, { geoparquet: false })),
    );
  }

  private static async explained<T>(name: string, action: () => Promise<T> | T): Promise<T> {
    try {
      return await action();
    } catch (error) {
      throw error instanceof JlError
        ? error
        : inputError(name, `the Parquet file cannot be read (${messageOf(error)}). Save it again.`);
    }
  }

  columns(): Promise<SchemaTree[]> {
    return ParquetFile.explained(this.name, () => parquetSchema(this.metadata).children);
  }

  read({ first, count }: RowGroup, columns: string[]): Promise<Map<string, Values>> {
    return ParquetFile.explained(this.name, async () => {
      const pages = new Map(columns.map((column): [string, ColumnData[]] => [column, []]));
      const onChunk = (page: ColumnData): void => void pages.get(page.columnName)?.push(page);
      const { file, metadata } = this;
      await parquetRead({
        file,
        metadata,
        columns,
        rowStart: first,
        rowEnd: first + count,
        onChunk,
        compressors,
        parsers: PARSERS,
        utf8: false,
      });
      return new Map(
        [...pages].map(([column, parts]) => {
          const values =
            parts.length === 1 ? parts[0].columnData : parts.flatMap((page) => Array.from(page.columnData as Values));
          if (values.length < count) throw new Error(`column ${column} is too short`);
          return [column, values];
        }),
      );
    });
  }
}

export async function openParquet(input: Input, context: ReadContext): Promise<Table> {
  const { engine } = context;
  const { name } = input;
  const file = await ParquetFile.open(name, await input.seekable());
  let rows = 0;
  const groups = file.metadata.row_groups
    .map(({ num_rows: count }): RowGroup => ({ first: (rows += Number(count)) - Number(count), count: Number(count) }))
    .filter(({ count }) => count !== 0);
  if (rows === 0) throw new EmptyInput(name);
  if (rows !== Number(file.metadata.num_rows) || groups.some(({ count }) => !(count > 0)))
    throw inputError(name, "the Parquet row counts do not agree. The file is damaged.");

  const nodes = await file.columns();
  const roles = assignRoles(nodes.map(columnOf), name, context);
  const [numbers, carried, lists] = (["number", "carried", "list"] as const).map((role) =>
    indexesOf(roles, role).map((at) => nodes[at]),
  );
  const [numberNames, carriedNames, [vectorName]] = [numbers, carried, lists].map((some) =>
    some.map((node) => node.element.name),
  );
  const wanted = [...numberNames, ...carriedNames, ...lists.map((node) => node.element.name)];
  const elements = [...numbers, ...lists].map((node) => listElement(node) ?? node.element);
  const storage = elements.every(({ type }) => type === "FLOAT") ? "float32" : "float64";

  // A list's length is not in the schema. The footer's count of values gives it where no list is null.
  async function listWidth(): Promise<number> {
    const counts = file.metadata.row_groups.map((group) =>
      Number(group.columns.find((column) => column.meta_data?.path_in_schema[0] === vectorName)?.meta_data?.num_values),
    );
    if (groups.length > 1 && sum(counts) % rows === 0 && (context.options.missing ?? "error") === "error")
      return sum(counts) / rows;
    for (const group of groups) {
      const found = Array.from((await readGroup(group)).get(vectorName) ?? []).find((value) => flatList(value));
      if (found) return flatList(found)?.length ?? 0;
    }
    return 0;
  }
  let latest: { group: RowGroup; columns: Promise<Map<string, Values>> } | undefined;
  function readGroup(group: RowGroup): Promise<Map<string, Values>> {
    if (latest?.group !== group) latest = { group, columns: file.read(group, wanted) };
    return latest.columns;
  }
  const width = lists.length ? await listWidth() : numbers.length;
  checkWidth(name, width);

  function toBlock(columns: Map<string, Values>, rowsBefore: number, first: number, count: number): Block {
    const arena = engine.arena();
    const block: Block = {
      arena,
      count,
      width,
      storage,
      values: arena.take(count * width * bytesOf(storage)),
      carried: [],
    };
    const target = engine.heap.dense(block);
    const valuesOf = (column: string): Values => columns.get(column) ?? [];
    numberNames.map(valuesOf).forEach((values, column) => {
      for (let row = 0; row < count; row++) target[row * width + column] = Number(values[first + row] ?? NaN);
    });
    for (let row = 0; row < count; row++) {
      if (carried.length) block.carried.push(carriedNames.map((column) => toCell(valuesOf(column)[first + row])));
      if (!lists.length) continue;
      const items = flatList(valuesOf(vectorName)[first + row]);
      if (items && items.length !== width) {
        throw inputError(
          `${name}, row ${rowsBefore + row + 1}`,
          `the vector has ${plural(items.length, "number")} where the others have ${width}. Correct the row.`,
        );
      }
      for (let column = 0; column < width; column++) target[row * width + column] = Number(items?.[column] ?? NaN);
    }
    checkRows(block, name, rowsBefore, context, numberNames);
    return block;
  }

  return {
    schema: {
      format: "parquet",
      width,
      storage,
      dtype: elements.some(({ type }) => type === "DOUBLE") ? "float64" : "float32",
      header: true,
      columns: lists.length ? undefined : numberNames,
      vectorName,
      carried: carried.map(carriedColumn),
      details: { rowGroups: String(groups.length) },
    },
    rows,
    count: () => Promise.resolve(rows),
    async *chunks(rowsPerBlock, share) {
      const range = rangeOf(share, rows);
      for (const group of groups.filter(({ first }) => first >= range.first && first < range.end)) {
        const columns = await readGroup(group);
        for (const { first, count } of runs(group.count, rowsPerBlock)) {
          yield () => Promise.resolve().then(() => toBlock(columns, group.first + first, first, count));
        }
      }
    },
  };
}
