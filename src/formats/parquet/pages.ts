// Reads a column of one row group a page at a time. hyparquet's own reader holds the whole group as JavaScript arrays,
// which a default pyarrow file of embeddings overflows. This uses its page functions, so its version is pinned.
import type { ColumnMetaData, DecodedArray, SchemaTree } from "hyparquet";
import { parquetHeader, readPage } from "hyparquet/src/column.js";
import { DEFAULT_PARSERS, convert } from "hyparquet/src/convert.js";
import { decompressPage } from "hyparquet/src/datapage.js";
import { compressors } from "hyparquet-compressors";
import { KIB, LIMITS } from "../../limits.js";
import { checkPageRuns, type PageHeader } from "./runs.js";
import { PARSERS } from "./types.js";

export type Slice = (start: number, end: number) => ArrayBuffer;
export type Values = ArrayLike<unknown>;

/** A header's length is known only once it is read, so the window grows until it fits. */
function readHeader(slice: Slice, start: number, end: number): { header: PageHeader; length: number } {
  for (let window = KIB; ; window *= 16) {
    const whole = start + window >= end;
    const reader = { view: new DataView(slice(start, Math.min(start + window, end))), offset: 0 };
    try {
      const header = parquetHeader(reader);
      if (whole || reader.offset < window) return { header, length: reader.offset };
    } catch (error) {
      if (whole || window > LIMITS.parquetFooterBytes / 16) throw error;
    }
  }
}

/** Yields runs of rows. A row of a list column is its values, inside one array for each level of nesting. */
export function* pagesOf(slice: Slice, schemaPath: SchemaTree[], chunk: ColumnMetaData): Generator<Values> {
  const { element } = schemaPath[schemaPath.length - 1];
  const parsers = { ...DEFAULT_PARSERS, ...PARSERS };
  const decoder = {
    ...chunk,
    pathInSchema: chunk.path_in_schema,
    element,
    schemaPath,
    parsers,
    compressors,
    utf8: false,
  };
  const nested = schemaPath.some((node, depth) => depth > 0 && node.element.repetition_type === "REPEATED");
  let at = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
  const end = at + Number(chunk.total_compressed_size);
  let dictionary: DecodedArray | undefined;
  // A list may go on in the next page, so the last row is held back.
  let unfinished: unknown[] = [];
  while (at < end - 1) {
    const { header, length } = readHeader(slice, at, end);
    const values =
      (header.data_page_header ?? header.data_page_header_v2 ?? header.dictionary_page_header)?.num_values ?? 0;
    if (!(values <= LIMITS.parquetPageValues && header.uncompressed_page_size <= 16 * LIMITS.parquetPageValues)) {
      throw new Error("a page is past the size limit");
    }
    const stored = new Uint8Array(slice((at += length), (at += header.compressed_page_size)));
    if (values === 0) continue;
    const second = header.data_page_header_v2;
    const inflate = (start: number): Uint8Array =>
      second?.is_compressed === false
        ? stored.subarray(start)
        : decompressPage(stored.subarray(start), header.uncompressed_page_size - start, chunk.codec, compressors);
    const page = second ? stored : inflate(0);
    checkPageRuns(page, header, schemaPath, inflate);
    const { data = [] } = readPage(
      { view: new DataView(page.buffer, page.byteOffset, page.length), offset: 0 },
      { ...header, compressed_page_size: page.length },
      second ? decoder : { ...decoder, codec: "UNCOMPRESSED" },
      dictionary,
      nested ? unfinished : undefined,
      0,
    );
    if (header.type === "DICTIONARY_PAGE") dictionary = convert(data, decoder);
    else {
      if (nested) unfinished = (data as unknown[]).splice(-1);
      yield data;
    }
  }
  yield unfinished;
}
