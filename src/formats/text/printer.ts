import type { Job } from "../../kernels/job.js";
import { isWide } from "../../kernels/layout.js";
import type { Block, WriteContext } from "../table.js";

/** Enough digits for any float64, so nothing is rounded. */
export const ALL_DIGITS = 17;

const MOST_BYTES_A_NUMBER = 26;

/** What goes around a row's numbers. `after` ends the line. */
export interface Frame {
  before(row: number): string;
  after: string;
}

/** Adds the printing of a block to a job. Once it has run, the function returned gives the text. */
export function printBlock(
  context: WriteContext,
  job: Job,
  block: Block,
  separator: string,
): (frame?: Frame) => Buffer {
  const { heap, kernels } = context.engine;
  const { arena, count, width, values, storage } = block;
  const text = arena.take(count * width * MOST_BYTES_A_NUMBER);
  const ends = arena.take(4 * count);
  job.call(
    "printRows",
    values,
    count,
    width,
    isWide(storage),
    separator.charCodeAt(0),
    context.precision ?? ALL_DIGITS,
    text,
    ends,
  );
  return (frame) => {
    const rowEnds = heap.u32(ends, count);
    const numbers = heap.bytes(text, rowEnds[count - 1]);
    if (!frame) return numbers;
    const prefixes = Array.from({ length: count }, (_, row) => frame.before(row));
    const room = prefixes.reduce((total, prefix) => total + 3 * prefix.length + frame.after.length, numbers.length);
    const target = arena.take(room);
    const framed = heap.bytes(target, room);
    let at = 0;
    prefixes.forEach((prefix, row) => {
      at += framed.write(row ? frame.after + prefix : prefix, at);
      const start = row ? rowEnds[row - 1] : 0;
      const length = rowEnds[row] - 1 - start;
      kernels.copy(target + at, text + start, length);
      at += length;
    });
    return framed.subarray(0, at + framed.write(frame.after, at));
  };
}
