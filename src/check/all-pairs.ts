// The check of every pair, a pair of tiles at a time.
//
// Integer dot products of the tiles' stand-ins estimate every distance, and the triangle inequality limits the error. A pair
// is measured again exactly if that limit leaves its verdict open, if it could be an extreme, or if the limit is over the
// tally's tolerance. So only the mean and the histogram use estimates. When all ratios are within about 1e-3 of each other,
// nearly every pair could be an extreme, and the check is several times slower.
import { clamp, runs } from "../base/numbers.js";
import { inOrder } from "../base/ordered.js";
import { ListedRecord, StrayRecord, TallyRecord } from "../kernels/generated/layout.js";
import type { Pointer } from "../kernels/pointer.js";
import type { RunContext } from "../runtime/context.js";
import type { Arena } from "../runtime/heap.js";
import type { Job } from "../runtime/job.js";
import { readRecord, writeRecord } from "../runtime/records.js";
import type { RowStore } from "../store/row-store.js";
import { addDots, dotsBytes } from "../store/stand-ins.js";
import type { LoadedTile } from "../store/tile.js";
import { WHOLE, rangeOf, type Share } from "../table/table.js";
import { checkOwnLengths } from "./own-lengths.js";
import type { Strays } from "./strays.js";
import { Tally, type PairTolerance } from "./tally.js";

/** Below this many multiply-adds, every pair is simply measured exactly. */
const EXACT_WORK = 1e8;
/** Tiles held while the others pass by. Each tile read from disk then serves this many pairs of tiles. */
const BAND_TILES = 4;
/** Rows of a tile that are screened at a time, which bounds the list of pairs left to measure. */
const SCREENED_ROWS = 64;
const HINT_AFTER_MILLISECONDS = 2000;
const LONG_MILLISECONDS = 60_000;

export function pairCount(rows: number): number {
  return (rows * (rows - 1)) / 2;
}

/** The original rows' dot products, kept from one attempt to the next as far as memory allows. */
export class DotCache {
  private readonly kept = new Map<number, Pointer>();

  constructor(
    private readonly arena: Arena,
    private room: number,
  ) {}

  find(key: number): Pointer | undefined {
    return this.kept.get(key);
  }

  reserve(key: number, bytes: number): Pointer | undefined {
    this.room -= bytes;
    if (this.room >= 0) this.kept.set(key, this.arena.take(bytes));
    return this.kept.get(key);
  }
}

export interface CheckOptions extends PairTolerance {
  share?: Share;
  /** Stop once a violation is known. The tally then covers only some pairs. */
  stopEarly?: boolean;
  /** The user could have a sample in place of this check, and is told so if it will be long. */
  offersSample?: boolean;
  cache?: DotCache;
  /** Receives the pairs that deviate most. */
  strays?: Strays;
}

/** How many tiles of each store a tenth of the budget holds. */
function tilesThatFit({ memory }: RunContext, ...stores: RowStore[]): number {
  return Math.floor(memory / 10 / stores.reduce((bytes, store) => bytes + store.tiles[0].bytes, 0));
}

interface Step {
  lefts: { index: number; original: LoadedTile; reduced: LoadedTile }[];
  right: number;
  /** Set on a band's last step, after which its tiles can go. */
  bandArena?: Arena;
}

/** Pairs of tiles are numbered row by row through the upper triangle. */
function pairNumber(tiles: number, left: number, right: number): number {
  return left * tiles - pairCount(left) + right - left;
}

export async function checkAllPairs(
  context: RunContext,
  original: RowStore,
  reduced: RowStore,
  options: CheckOptions,
): Promise<Tally> {
  const { engine, reporter } = context;
  const { share = WHOLE, stopEarly, offersSample, cache, strays } = options;
  const { tiles, stride } = original;
  const dotBytes = dotsBytes(stride);
  const pairs = pairCount(original.count);
  const small =
    !stopEarly && pairs * (original.tiles[0].entries / original.tiles[0].count + reduced.shape.width) < EXACT_WORK;
  const tally = new Tally(options, small ? 0 : Math.min(0.02, options.eps / 4));
  const { first, end } = rangeOf(share, pairCount(tiles.length + 1));
  const fitting = tilesThatFit(context, original, reduced);
  const held = new Set<Arena>();

  function* steps(): Generator<Step> {
    for (const band of runs(tiles.length, clamp(Math.min(fitting, Math.floor(tiles.length / 4)), 1, BAND_TILES))) {
      const indexes = Array.from({ length: band.count }, (_, at) => band.first + at);
      const isDue = (left: number, right: number): boolean =>
        left <= right && pairNumber(tiles.length, left, right) >= first && pairNumber(tiles.length, left, right) < end;
      const rights = [...tiles.keys()].filter((right) => indexes.some((left) => isDue(left, right)));
      if (!rights.length) continue;
      const arena = engine.arena();
      held.add(arena);
      const lefts = indexes.map((index) => ({
        index,
        original: original.load(tiles[index], arena),
        reduced: reduced.load(reduced.tiles[index], arena),
      }));
      for (const right of rights) {
        yield {
          lefts: lefts.filter(({ index }) => isDue(index, right)),
          right,
          bandArena: right === rights.at(-1) ? arena : undefined,
        };
      }
    }
  }

  function originalDots(job: Job, key: number, left: LoadedTile, right: LoadedTile): Pointer {
    let dots = cache?.find(key);
    if (dots !== undefined) return dots;
    dots = cache?.reserve(key, dotBytes) ?? job.scratch("original", dotBytes);
    addDots(job, original, { left, right, upper: true }, dots);
    return dots;
  }

  async function checkStep({ lefts, right: index, bandArena }: Step): Promise<Arena | undefined> {
    const [job, arena] = [engine.job(), engine.arena()];
    const [right, reducedRight] = [original, reduced].map((store) => store.load(store.tiles[index], job.arena));
    const results = lefts.map((left) => {
      const { count, first: firstRow } = left.original.tile;
      const dots = originalDots(job, pairNumber(tiles.length, left.index, index), left.original, right);
      const reducedDots = job.scratch("reduced", dotBytes);
      addDots(job, reduced, { left: left.reduced, right: reducedRight, upper: true }, reducedDots);
      const pointer = tally.open(arena);
      const list = strays && arena.region(count * right.tile.count * StrayRecord.bytes);
      if (list) writeRecord(engine.heap, pointer, TallyRecord, { strays: list.pointer, strayFrom: strays.from });
      const screening = {
        target: pointer,
        list: job.scratch("listed", Math.min(SCREENED_ROWS, stride) * stride * ListedRecord.bytes),
        originals: original.description,
        reductions: reduced.description,
        left: left.original.pointer,
        right: right.pointer,
        reducedLeft: left.reduced.pointer,
        reducedRight: reducedRight.pointer,
        dots,
        reducedDots,
        stride,
        first: 0,
        rows: 0,
        rightRows: right.tile.count,
        upper: left.index === index,
        firstI: firstRow,
        firstJ: right.tile.first,
      };
      // One object serves every call, since a spread for each would cost a tenth as much as the work.
      for (; screening.first < count; screening.first += SCREENED_ROWS) {
        screening.rows = Math.min(SCREENED_ROWS, count - screening.first);
        job.screenPairs(screening);
        job.tallyListed(screening);
      }
      return {
        pointer,
        list,
        left: left.index,
        pairs: left.index === index ? pairCount(count) : count * right.tile.count,
      };
    });
    await engine.run(job);
    for (const { pointer, pairs: checked, list, left } of results) {
      tally.absorb(arena, pointer, checked);
      if (!list) continue;
      const { strayCount } = readRecord(engine.heap, pointer, TallyRecord, ["strayCount"]);
      strays?.add(pairNumber(tiles.length, left, index), list.bytes.subarray(0, strayCount * StrayRecord.bytes));
    }
    arena.release();
    return bandArena;
  }

  await checkOwnLengths(context, tally, original, reduced, share);
  if (stopEarly && tally.violations > 0) return tally;
  const total = Math.round(pairs * (share.to - share.from));
  const start = performance.now();
  for await (const finishedBand of inOrder(
    steps(),
    clamp(fitting, Math.min(2, engine.depth), engine.depth),
    checkStep,
  )) {
    finishedBand?.release();
    if (stopEarly && tally.violations > 0) break;
    reporter.progress("pairs", tally.checked, total);
    const elapsed = performance.now() - start;
    if (offersSample && elapsed > HINT_AFTER_MILLISECONDS && (elapsed * total) / tally.checked > LONG_MILLISECONDS) {
      reporter.note(
        "Checking every pair will take over a minute. --pairs 1e6 checks a sample in seconds, though a sample is no certificate.",
      );
    }
  }
  for (const arena of held) arena.release();
  return tally;
}
