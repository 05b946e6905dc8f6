import { parquetMetadataAsync, parquetRead, parquetSchema, type FileMetaData, type SchemaTree } from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { JlError, inputError, messageOf } from "../../errors.js";
import { LIMITS } from "../../limits.js";
import type { SeekableFile } from "../io/file.js";
import { EmptyInput, truncated } from "../table.js";
import { pagesOf, type Slice, type Values } from "./pages.js";
import { PARSERS, columnOf } from "./types.js";

export interface RowGroup {
  index: number;
  first: number;
  count: number;
}

/** Gives a column's next row each time it is called. */
export type Cursor = () => unknown;

function explain(name: string, error: unknown): JlError {
  return error instanceof JlError
    ? error
    : inputError(name, `the Parquet file cannot be read (${messageOf(error)}). Save it again.`);
}

/** A file that hyparquet reads, with its failures put in the user's terms. */
export class ParquetFile {
  readonly groups: RowGroup[] = [];
  readonly rows: number = 0;
  readonly root: SchemaTree;

  private constructor(
    private readonly name: string,
    private readonly buffer: { byteLength: number; slice: Slice },
    private readonly metadata: FileMetaData,
  ) {
    this.root = parquetSchema(metadata);
    for (const [index, group] of metadata.row_groups.entries()) {
      const count = Number(group.num_rows);
      if (count > 0) this.groups.push({ index, first: this.rows, count });
      this.rows += Math.abs(count);
    }
    if (this.rows !== Number(metadata.num_rows)) throw new Error("its row counts do not agree");
  }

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
    try {
      if (tail.readUInt32LE(0) > LIMITS.parquetFooterBytes) throw new Error("its footer is past the size limit");
      const buffer = { byteLength: source.size, slice };
      return new ParquetFile(name, buffer, await parquetMetadataAsync(buffer, { geoparquet: false }));
    } catch (error) {
      throw explain(name, error);
    }
  }

  /** Cursors over some top-level columns of a row group. */
  async cursors(group: RowGroup, columns: readonly SchemaTree[], vector?: SchemaTree): Promise<Cursor[]> {
    const cursors: Cursor[] = [];
    try {
      const chunks = new Map(
        this.metadata.row_groups[group.index].columns.map(({ meta_data: chunk }) => [chunk?.path_in_schema[0], chunk]),
      );
      for (const column of columns) {
        const chunk = chunks.get(column.element.name);
        if (!chunk) throw new Error(`a row group has no column ${column.element.name}`);
        const path = [this.root, column];
        while (path[path.length - 1].children.length) path.push(path[path.length - 1].children[0]);
        const paged = column === vector || (path.length === 2 && columnOf(column).kind !== "list");
        cursors.push(
          this.cursorOver(
            paged ? pagesOf(this.buffer.slice, path, chunk) : (await this.assembled(group, column)).values(),
          ),
        );
      }
    } catch (error) {
      throw explain(this.name, error);
    }
    return cursors;
  }

  /** A carried struct, map or list, which the library puts together from its parts. */
  private async assembled({ first, count }: RowGroup, column: SchemaTree): Promise<Values[]> {
    const runs: Values[] = [];
    const file = this.buffer as Parameters<typeof parquetRead>[0]["file"];
    const range = { columns: [column.element.name], rowStart: first, rowEnd: first + count };
    await parquetRead({
      file,
      metadata: this.metadata,
      ...range,
      compressors,
      parsers: PARSERS,
      onChunk: (run) => runs.push(run.columnData),
    });
    return runs;
  }

  private cursorOver(runs: Iterator<Values>): Cursor {
    let run: Values = [];
    let at = 0;
    return () => {
      try {
        for (; at === run.length; at = 0) {
          const next = runs.next();
          if (next.done) throw new Error("a column ends early");
          run = next.value;
        }
      } catch (error) {
        throw explain(this.name, error);
      }
      return run[at++];
    };
  }
}
