// What a check has found so far, and its passage to and from the kernels.
import type { Arena } from "../kernels/heap.js";
import { HISTOGRAM_BINS, MetricCode, WORST_PAIRS } from "../kernels/layout.js";
import type { Metric } from "../types.js";

/** The fields of the kernels' Tally, in order. */
const FIELDS = 13;
const PAIR_FIELDS = 5;
const FLOATS = FIELDS + WORST_PAIRS * PAIR_FIELDS;

/** Sums are added up in fixed point, so that the mean does not depend on the order of the tiles. */
const SUM_UNIT = 2 ** 40;

export interface Band {
  eps: number;
  metric: Metric;
  /** The histogram covers 1 - span to 1 + span. Twice eps unless given. */
  span?: number;
}

export interface MeasuredPair {
  i: number;
  j: number;
  ratio: number;
  /** The two distances, not squared. */
  original: number;
  reduced: number;
}

export class Tally {
  checked = 0;
  /** Pairs that have a ratio: all but duplicates. */
  rated = 0;
  /** Pairs outside the band, and duplicates that came apart. */
  violations = 0;
  duplicates = 0;
  brokenDuplicates = 0;
  minRatio = Infinity;
  maxRatio = -Infinity;
  worst: MeasuredPair[] = [];
  readonly histogram = new Float64Array(HISTOGRAM_BINS);
  readonly span: number;
  private ratioSum = 0n;

  /** An estimated ratio with more doubt than `tolerance` is measured exactly. */
  constructor(
    readonly band: Band,
    private readonly tolerance = 0,
  ) {
    this.span = band.span ?? Math.max(2 * band.eps, 1e-9);
  }

  get meanRatio(): number {
    return Number(this.ratioSum) / SUM_UNIT / this.rated;
  }

  get distortion(): number {
    return Math.max(0, 1 - this.minRatio, this.maxRatio - 1);
  }

  /** An empty tally for a kernel. It knows the extremes so far, which spares it measuring pairs that cannot beat them. */
  open(arena: Arena): number {
    const pointer = arena.zeroed(8 * FLOATS + 4 * HISTOGRAM_BINS);
    const threshold = this.worst.length < WORST_PAIRS ? 0 : Math.abs(this.worst[WORST_PAIRS - 1].ratio - 1);
    const { metric, eps } = this.band;
    arena.heap
      .f64(pointer, FIELDS)
      .set([MetricCode[metric], eps, this.span, this.tolerance, threshold, this.minRatio, this.maxRatio]);
    return pointer;
  }

  /** Adds what a kernel found among `pairs` pairs. */
  absorb(arena: Arena, pointer: number, pairs: number): void {
    const floats = arena.heap.f64(pointer, FLOATS);
    const [minRatio, maxRatio, ratioSum, rated, violations, duplicates, broken, worstCount] = floats.subarray(
      5,
      FIELDS,
    );
    this.checked += pairs;
    this.minRatio = Math.min(this.minRatio, minRatio);
    this.maxRatio = Math.max(this.maxRatio, maxRatio);
    this.ratioSum += BigInt(Math.round(ratioSum * SUM_UNIT));
    this.rated += rated;
    this.violations += violations + broken;
    this.duplicates += duplicates;
    this.brokenDuplicates += broken;
    arena.heap.u32(pointer + 8 * FLOATS, HISTOGRAM_BINS).forEach((count, bin) => (this.histogram[bin] += count));
    for (let at = 0; at < worstCount; at++) {
      const [i, j, ratio, original, reduced] = floats.subarray(FIELDS + at * PAIR_FIELDS);
      // A sample may draw a pair twice.
      if (!this.worst.some((pair) => pair.i === i && pair.j === j)) this.worst.push({ i, j, ratio, original, reduced });
    }
    this.worst.sort((a, b) => Math.abs(b.ratio - 1) - Math.abs(a.ratio - 1) || a.i - b.i || a.j - b.j);
    this.worst.splice(WORST_PAIRS);
  }
}
