// The check of a seeded sample of pairs, each measured exactly.
import type { Engine } from "../kernels/engine.js";
import { runs } from "../numbers.js";
import type { RunContext } from "../pipeline/context.js";
import { Stream } from "../projection/method.js";
import type { RowStore } from "./store.js";
import { Tally, type Band, type MeasuredPair } from "./tally.js";

const BATCH = 1024;

/** Two uniform draws in [0, 1) for each index of a stream. */
export function uniformPairs(engine: Engine, seed: number, stream: number): (index: number) => [number, number] {
  const block = engine.arena().take(16);
  const words = engine.heap.u32(block, 4);
  const high = (value: number): number => Math.floor(value / 2 ** 32);
  return (index) => {
    engine.kernels.philoxBlock(seed >>> 0, high(seed), index >>> 0, high(index), stream, 0, block);
    return [(words[0] + (words[1] >>> 11) * 2 ** 32) / 2 ** 53, (words[2] + (words[3] >>> 11) * 2 ** 32) / 2 ** 53];
  };
}

export interface SampleOptions extends Band {
  pairs: number;
  seed: number;
  onPair?: (pair: MeasuredPair) => void;
}

/** Pairs are drawn independently, with replacement, which is what the confidence bound assumes. */
export async function checkSampledPairs(
  { engine, reporter }: RunContext,
  original: RowStore,
  reduced: RowStore,
  options: SampleOptions,
): Promise<Tally> {
  const { pairs, seed, onPair } = options;
  const tally = new Tally(options);
  const draw = uniformPairs(engine, seed, Stream.pairSample);
  const [arena, rows] = [engine.arena(), engine.arena()];
  for (const { first, count } of runs(pairs, BATCH)) {
    const [pointer, gaps] = [tally.open(arena), onPair ? arena.take(16) : 0];
    for (let index = first; index < first + count; index++) {
      const [u, v] = draw(index);
      const one = Math.floor(u * original.count);
      const other = (one + 1 + Math.floor(v * (original.count - 1))) % original.count;
      const [i, j] = [Math.min(one, other), Math.max(one, other)];
      const records = [
        original.record(i, rows),
        original.record(j, rows),
        reduced.record(i, rows),
        reduced.record(j, rows),
      ] as const;
      const ratio = engine.kernels.tallyPair(
        pointer,
        original.description,
        reduced.description,
        ...records,
        i,
        j,
        gaps,
      );
      rows.release();
      if (onPair) onPair({ i, j, ratio, original: engine.heap.f64(gaps, 2)[0], reduced: engine.heap.f64(gaps, 2)[1] });
    }
    tally.absorb(arena, pointer, count);
    arena.release();
    reporter.progress("pairs", tally.checked, pairs);
    await new Promise(setImmediate);
  }
  return tally;
}
