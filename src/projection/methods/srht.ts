import { VECTOR, bytesOf, isWide } from "../../kernels/layout.js";
import { Stream, type Method, type Operator, type OperatorContext } from "../method.js";
import { Strip } from "../strips.js";

const ROUNDS = [0, 1, 2];

function drawOperator({ engine, arena, projection }: OperatorContext): Operator {
  const { seed, k, dtype } = projection;
  const wide = isWide(dtype);
  const width = Math.max(projection.d, k);
  // Transforming the first `span` coordinates and then the last `span` mixes any width without padding.
  const span = 2 ** (31 - Math.clz32(width));
  const bits = arena.take(width / 8 + 16);
  // The signs also carry the 1/sqrt(span) of the transform that follows them.
  const drawFactors = (round: number, column: number, from: number): number => {
    const factors = arena.take(width * bytesOf(dtype));
    engine.kernels.drawSigns(
      seed,
      Stream.srht,
      round,
      column,
      width,
      from,
      from + span,
      1 / Math.sqrt(span),
      bits,
      factors,
      wide,
    );
    return factors;
  };
  const rounds = ROUNDS.map((round) => {
    const order = arena.take(4 * width + 16);
    engine.kernels.drawPermutation(seed, Stream.srht, round, 0, width, order);
    return {
      order,
      first: drawFactors(round, 1, 0),
      last: span < width ? drawFactors(round, 2, width - span) : undefined,
    };
  });
  return {
    redraws: false,
    bytesPerRow: 0,
    apply(job, rows, target) {
      // Strips are one vector wide, so that both of them stay in cache.
      let [current, next] = [job.arena.take(width * VECTOR), job.arena.take(width * VECTOR)];
      for (const strip of Strip.split(job, projection, rows, target, VECTOR)) {
        strip.packPadded(width, current);
        for (const { order, first, last } of rounds) {
          job.call("shuffleHadamard", current, order, first, width, span, next, wide);
          [current, next] = [next, current];
          if (last === undefined) continue;
          job.call("scaleCoordinates", current, VECTOR, last, width, wide);
          job.call("hadamard", current + (width - span) * VECTOR, VECTOR, span, wide);
        }
        strip.unpack(current, Math.sqrt(width / k));
      }
    },
  };
}

/** Three rounds of shuffle, signs and Hadamard transform, then the first k coordinates. */
export const srht: Method = {
  guarantee: "unproven; in practice it follows the Beta law of orthogonal, from which this k comes",
  orthogonal: true,
  workspace: ({ d, k, dtype }) => Math.max(d, k) * (2 * VECTOR + ROUNDS.length * (4 + 2 * bytesOf(dtype))),
  operator: (context) => Promise.resolve(drawOperator(context)),
};
