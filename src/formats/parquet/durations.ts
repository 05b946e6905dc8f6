// Parquet has no type for a duration, so pyarrow and polars store integers, and say what they are in a schema of Arrow's.
// Arrow's own classes would add 25 ms to the start of every file that has an integer id, so its tables are read directly.
import { load } from "../../base/load.js";

/** Where the parts of a table are listed, by Arrow's Message.fbs and Schema.fbs. */
const [MESSAGE_HEADER, SCHEMA_FIELDS, FIELD_NAME, FIELD_TYPE] = [8, 6, 4, 8];
const DURATION = 18;

/** The names of those of the first `count` fields that are durations. */
export function durationsIn(base64: string, count: number): string[] {
  const { ByteBuffer } = load<typeof import("flatbuffers")>("flatbuffers");
  try {
    const bytes = Buffer.from(base64, "base64");
    // The message follows its length, which follows a mark in all but the oldest files.
    const message = new ByteBuffer(bytes.subarray(bytes.readInt32LE(0) === -1 ? 8 : 4));
    const partOf = (table: number, part: number): number => table + message.__offset(table, part);
    const schema = message.__indirect(partOf(message.__indirect(0), MESSAGE_HEADER));
    const fields = partOf(schema, SCHEMA_FIELDS);
    const length = Math.min(count, message.__vector_len(fields));
    return Array.from({ length }, (_, at) => message.__indirect(message.__vector(fields) + 4 * at))
      .filter((field) => message.readUint8(partOf(field, FIELD_TYPE)) === DURATION)
      .map((field) => message.__string(partOf(field, FIELD_NAME)) as string);
  } catch {
    // The schema is only a hint, and the columns can be read without it.
    return [];
  }
}
