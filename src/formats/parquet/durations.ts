// Parquet has no type for a duration, so pyarrow and polars store integers, and say what they are in a schema of Arrow's.
import { Message } from "apache-arrow/fb/message";
import { Schema } from "apache-arrow/fb/schema";
import { Type } from "apache-arrow/fb/type";
import { ByteBuffer } from "flatbuffers";

/** The names of those of the first `count` fields that are durations. */
export function durationsIn(base64: string, count: number): string[] {
  try {
    const bytes = Buffer.from(base64, "base64");
    // The message follows its length, which follows a mark in all but the oldest files.
    const start = bytes.readInt32LE(0) === -1 ? 8 : 4;
    const schema = Message.getRootAsMessage(new ByteBuffer(bytes.subarray(start))).header(new Schema()) as Schema;
    const fields = Array.from({ length: Math.min(count, schema.fieldsLength()) }, (_, at) => schema.fields(at));
    return fields.flatMap((field) => (field?.typeType() === Type.Duration ? (field.name() ?? []) : []));
  } catch {
    // The schema is only a hint, and the columns can be read without it.
    return [];
  }
}
