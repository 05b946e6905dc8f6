import { STRIP, bytesOf, isWide } from "../../kernels/layout.js";
import { drawEntryMatrix } from "../entries.js";
import { clearedSums } from "../entrywise.js";
import { Stream, type Method } from "../method.js";
import { Strip } from "../strips.js";
import { checkedDensity } from "./very-sparse.js";

/** ln^2 n for about nine million rows. It is fixed so that the seed, d and k alone name the matrix. */
const NONZEROS_PER_OUTPUT = 256;

function paddedWidth(d: number): number {
  return d > 1 ? 2 ** (32 - Math.clz32(d - 1)) : 1;
}

/** Random signs, the Hadamard transform, then a sparse matrix (Ailon and Chazelle 2006). */
export const fjlt: Method = {
  guarantee: "proven only up to unknown constants, so this k is borrowed from dense matrices",
  accepts: ["density"],
  parameters: ({ density }, d) => ({
    density: checkedDensity(density ?? Math.min(1, NONZEROS_PER_OUTPUT / paddedWidth(d))),
  }),
  workspace: ({ d }) => paddedWidth(d) * (STRIP + 8),
  async operator(context) {
    const { engine, arena, projection } = context;
    const { seed, d, k, dtype } = projection;
    const { density = 1 } = projection.parameters;
    const wide = isWide(dtype);
    const width = paddedWidth(d);
    const signs = arena.take(d * bytesOf(dtype));
    engine.kernels.drawSigns(seed, Stream.fjltSigns, 0, 0, d, 0, 0, 1, arena.take(d / 8 + 16), signs, wide);
    const law = { family: "bernoulli", stream: Stream.fjltEntries, parameter: density } as const;
    const matrix = await drawEntryMatrix(context, law, width);
    return {
      redraws: matrix.redraws,
      bytesPerRow: (width + k) * bytesOf(dtype),
      apply(job, rows, target) {
        const strips = Strip.split(job, projection, rows, target, STRIP);
        const operands = strips.map((strip) => {
          const mixed = strip.packPadded(width, job.arena.take(width * STRIP));
          job.call("scaleCoordinates", mixed, STRIP, signs, d, wide).call("hadamard", mixed, STRIP, width, wide);
          return { sums: clearedSums(job, k), coordinates: (first: number): number => mixed + first * STRIP };
        });
        matrix.multiply(job, operands);
        strips.forEach((strip, index) => strip.unpack(operands[index].sums, 1 / Math.sqrt(density * k * width)));
      },
    };
  },
};
