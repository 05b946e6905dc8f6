// One file, a folder of part files, or rows in memory, opened as a table.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { attemptIo, inputError } from "../errors.js";
import { clamp, sum } from "../numbers.js";
import type { Data } from "../types.js";
import { openTable } from "./detect.js";
import type { Input } from "./io/input.js";
import { isStandardInput, openInput } from "./io/open-input.js";
import { memoryTable } from "./memory.js";
import { EmptyInput, type ReadContext, type Schema, type Table } from "./table.js";

export interface Source extends Table {
  name: string;
  /** The files that are read. */
  paths: string[];
  /** Call before a first pass that will not be the last. */
  keep(): Promise<void>;
  close(): void;
}

/** `like` is the first part of a folder, whose layout a later part shares. */
async function openFile(path: string, context: ReadContext, like?: Table): Promise<Source> {
  let input: Input = openInput(path);
  context.engine.expectBytes(input.file?.size ?? 0);
  try {
    const table = await openTable(input, context, (decoded) => (input = decoded), like?.openPart);
    return { ...table, name: input.name, paths: [path], keep: () => input.keep(), close: () => input.close() };
  } catch (error) {
    input.close();
    throw error;
  }
}

/** Name order, with runs of digits compared as numbers so that part-2 comes before part-10. */
function byName(a: string, b: string): number {
  const [left, right] = [a, b].map((name) => name.replace(/\d+/g, (digits) => digits.padStart(20, "0")));
  return left === right ? (a < b ? -1 : 1) : left < right ? -1 : 1;
}

function listParts(folder: string): { path: string; size: number }[] {
  // Hidden files include jl's own unfinished ones; "_SUCCESS" and the like are other tools' markers.
  const names = attemptIo("read", folder, () => readdirSync(folder)).filter((name) => !/^[._]/.test(name));
  return names.sort(byName).map((name) => {
    const path = join(folder, name);
    const stats = attemptIo("read", path, () => statSync(path));
    if (!stats.isFile()) throw inputError(path, "a folder of parts may hold only files. Move this out of it.");
    return { path, size: stats.size };
  });
}

function describeColumns({ format, width, storage, columns, carried }: Schema): string {
  return JSON.stringify([format, width, storage, columns, carried.map(({ name }) => name)]);
}

async function openFolder(folder: string, given: ReadContext): Promise<Source> {
  const parts = listParts(folder);
  let context = given;
  const openPart = (path: string, like?: Table): Promise<Source | undefined> =>
    openFile(path, context, like).catch((error: unknown) => {
      if (error instanceof EmptyInput) return undefined;
      throw error;
    });
  /** Opens the parts that have rows, one at a time: there may be more of them than a process may have open. */
  async function* eachPart(like: Table | undefined, wanted = parts): AsyncGenerator<[Source, (typeof parts)[number]]> {
    for (const part of wanted) {
      const source = await openPart(part.path, part.path === first?.name ? undefined : like);
      if (!source) continue;
      try {
        if (like && describeColumns(source.schema) !== describeColumns(like.schema)) {
          throw inputError(
            part.path,
            `its format or columns differ from those of ${first?.name}. A folder must hold the parts of one data set.`,
          );
        }
        yield [source, part];
      } finally {
        source.close();
      }
    }
  }

  let first: Source | undefined;
  for await ([first] of eachPart(undefined)) break;
  if (!first) throw new EmptyInput(folder, "the folder holds no rows");
  const { d, zeroBased } = given.options;
  if (first.schema.format === "svmlight" && (d === undefined || zeroBased === undefined)) {
    // No one part shows the whole data set's width and base.
    const schemas: Schema[] = [];
    for await (const [{ schema }] of eachPart(undefined)) schemas.push(schema);
    const anyZero = schemas.some((schema) => schema.zeroBased);
    const width = Math.max(...schemas.map((schema) => schema.width + Number(anyZero && !schema.zeroBased)));
    context = { ...given, options: { ...given.options, d: d ?? width, zeroBased: anyZero } };
    first = { ...first, schema: { ...first.schema, width: d ?? width, zeroBased: anyZero } };
  }
  const model = first;
  const total = sum(parts.map(({ size }) => size));

  return {
    schema: model.schema,
    name: folder,
    paths: parts.map(({ path }) => path),
    async count() {
      let rows = 0;
      for await (const [source] of eachPart(model)) rows += await source.count();
      return rows;
    },
    async *chunks(rowsPerBlock, share) {
      let before = 0;
      const shares = new Map(
        parts.map((part) => {
          const [from, to] = [share.from, share.to].map((edge) => clamp((edge * total - before) / part.size, 0, 1));
          before += part.size;
          return [part, { from, to }];
        }),
      );
      const wanted = [...shares].filter(([, { from, to }]) => from < to).map(([part]) => part);
      for await (const [source, part] of eachPart(model, wanted))
        yield* source.chunks(rowsPerBlock, shares.get(part) ?? share);
    },
    keep: () => Promise.resolve(),
    close: () => undefined,
  };
}

export async function openSource(data: Data, context: ReadContext): Promise<Source> {
  if (typeof data !== "string") {
    return {
      ...memoryTable(data, context),
      name: "the rows",
      paths: [],
      keep: () => Promise.resolve(),
      close: () => undefined,
    };
  }
  const isFolder = !isStandardInput(data) && attemptIo("read", data, () => statSync(data).isDirectory());
  return isFolder ? openFolder(data, context) : openFile(data, context);
}
