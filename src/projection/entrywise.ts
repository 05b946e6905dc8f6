// The operator of a method that is nothing but a matrix of independent entries.
import type { Job } from "../kernels/job.js";
import { STRIP, bytesOf, isWide } from "../kernels/layout.js";
import { MIB } from "../limits.js";
import { roundUp } from "../numbers.js";
import { describeLaw, drawEntryMatrix, type EntryLaw, type Operand } from "./entries.js";
import type { Operator, OperatorContext } from "./method.js";
import { Strip } from "./strips.js";

const COLUMN_CACHE_BYTES = 128 * MIB;

export function sumsBytes(k: number): number {
  return roundUp(k, 8) * STRIP;
}

export function clearedSums(job: Job, k: number, sums = job.arena.take(sumsBytes(k))): number {
  job.call("clear", sums, sumsBytes(k));
  return sums;
}

/** The input columns from `offset` on, packed a panel at a time. */
export function inputOperand(job: Job, strip: Strip, sums: number, offset = 0): Operand {
  return {
    sums,
    coordinates: (first, count) => strip.pack(offset + first, count, job.scratch("strip", count * STRIP)),
  };
}

/** For sparse rows: the work follows the non-zeros, and no column is drawn unless a row uses it. */
export function sparseRowsOperator(context: OperatorContext, law: EntryLaw, scale: number): Operator {
  const { arena, projection, memory } = context;
  const { d, k, dtype } = projection;
  const { pointer, columnBytes } = describeLaw(context, law);
  // Normal draws are slow enough to be worth all the memory there is.
  const room = law.family === "normal" ? memory : Math.min(memory, COLUMN_CACHE_BYTES);
  const cached = Math.min(d, Math.floor(room / (columnBytes + 1)));
  const cache = arena.take(cached * columnBytes);
  const flags = arena.zeroed(cached);
  return {
    redraws: false,
    bytesPerRow: 0,
    apply(job, { offsets = 0, values, count }, target) {
      const scratch = job.scratch("column", 2 * columnBytes + (k + 32) * bytesOf(dtype));
      job.call(
        "projectSparseRows",
        pointer,
        offsets,
        values,
        count,
        scale,
        target,
        cache,
        flags,
        cached,
        scratch,
        isWide(dtype),
      );
    },
  };
}

export async function entrywiseOperator(context: OperatorContext, law: EntryLaw, scale: number): Promise<Operator> {
  if (context.sparse) return sparseRowsOperator(context, law, scale);
  const { projection } = context;
  const matrix = await drawEntryMatrix(context, law, projection.d);
  return {
    redraws: matrix.redraws,
    bytesPerRow: projection.k * bytesOf(projection.dtype),
    apply(job, rows, target) {
      const strips = Strip.split(job, projection, rows, target, STRIP);
      const operands = strips.map((strip) => inputOperand(job, strip, clearedSums(job, projection.k)));
      matrix.multiply(job, operands);
      strips.forEach((strip, index) => strip.unpack(operands[index].sums, scale));
    },
  };
}
