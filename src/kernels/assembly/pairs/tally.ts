// Judges pairs. An estimate is trusted only when its error bound shows that it cannot change the verdict; every pair
// that is close, extreme or near the edge of the band is measured exactly.
import { Row, Rows, doubt, estimate, exactDistance, rowAt } from "./distance";

// These match src/kernels/layout.ts.
const DISTANCE: f64 = 1;
const DOT: f64 = 2;
const WORST_PAIRS: usize = 10;
const BINS: usize = 480;

const PAIR: usize = 40;
const HUGE: f64 = 1e100;

/** All float64. After these fields come the worst pairs (i, j, ratio, original, reduced) and the histogram (u32). */
@unmanaged
class Tally {
  metric!: f64;
  eps!: f64;
  /** The histogram covers 1 - span to 1 + span. */
  span!: f64;
  /** An estimated ratio with more doubt than this is measured exactly. */
  tolerance!: f64;
  /** A pair that deviates less than this is not among the worst. */
  threshold!: f64;
  minRatio!: f64;
  maxRatio!: f64;
  ratioSum!: f64;
  rated!: f64;
  violations!: f64;
  duplicates!: f64;
  brokenDuplicates!: f64;
  worstCount!: f64;
}

function worstPairs(tally: Tally): usize {
  return changetype<usize>(tally) + offsetof<Tally>();
}

function countRatio(tally: Tally, ratio: f64, binsPerUnit: f64): void {
  tally.ratioSum += ratio;
  tally.rated += 1;
  if (ratio < 1 - tally.eps || ratio > 1 + tally.eps) tally.violations += 1;
  const place = <i32>((ratio - 1 + tally.span) * binsPerUnit);
  const bin = worstPairs(tally) + WORST_PAIRS * PAIR + <usize>min(max(place, 0), <i32>BINS - 1) * 4;
  store<u32>(bin, load<u32>(bin) + 1);
}

function binsPerUnitOf(tally: Tally): f64 {
  return <f64>BINS / (2 * tally.span);
}

/** Keeps the list sorted by deviation. Among equals, the pair seen first stays ahead. */
function rank(tally: Tally, i: f64, j: f64, ratio: f64, original: f64, reduced: f64): void {
  const list = worstPairs(tally);
  const deviation = abs(ratio - 1);
  if (deviation < tally.threshold) return;
  let place = <usize>tally.worstCount;
  while (place && abs(load<f64>(list + (place - 1) * PAIR, 16) - 1) < deviation) place--;
  if (place == WORST_PAIRS) return;
  const at = list + place * PAIR;
  memory.copy(at + PAIR, at, (WORST_PAIRS - 1 - place) * PAIR);
  store<f64>(at, i); store<f64>(at, j, 8); store<f64>(at, ratio, 16);
  store<f64>(at, original, 24); store<f64>(at, reduced, 32);
  tally.worstCount = min(tally.worstCount + 1, <f64>WORST_PAIRS);
  if (tally.worstCount == <f64>WORST_PAIRS) tally.threshold = abs(load<f64>(list + (WORST_PAIRS - 1) * PAIR, 16) - 1);
}

/** 1 + (f(u).f(v) - u.v) / ((|u|^2 + |v|^2) / 2), from lengths and distances alone. */
function dotRatio(u: Row, v: Row, fu: Row, fv: Row, original: f64, reduced: f64): f64 {
  return 1 + (fu.norm - u.norm + (fv.norm - v.norm) - (reduced - original)) / (u.norm + v.norm);
}

/** Measures a pair exactly, enters it among the extremes, and returns its ratio: NaN when it has none. */
function judge(tally: Tally, originals: Rows, reductions: Rows, u: Row, v: Row, fu: Row, fv: Row, i: f64, j: f64): f64 {
  let original = exactDistance(originals, u, v, 1);
  let scale: f64 = 1;
  // Squares that left float64's range are measured again at another scale.
  if (original < 1e-250 || original > 1e250) {
    scale = reinterpret<f64>((<u64>(original < 1 ? 1023 + 600 : 1023 - 600)) << 52);
    original = exactDistance(originals, u, v, scale);
  }
  const reduced = exactDistance(reductions, fu, fv, scale);
  const before = sqrt(original) / scale, after = sqrt(reduced) / scale;
  if (original == 0) {
    tally.duplicates += 1;
    if (reduced != 0) {
      tally.brokenDuplicates += 1;
      rank(tally, i, j, Infinity, 0, after);
    }
    if (reduced != 0 || tally.metric != DOT || u.norm == 0) return NaN;
  }
  let ratio = tally.metric == DISTANCE ? sqrt(reduced / original) : reduced / original;
  if (tally.metric == DOT) ratio = dotRatio(u, v, fu, fv, original / scale / scale, reduced / scale / scale);
  if (!(abs(ratio) < HUGE)) ratio = HUGE;
  tally.minRatio = min(tally.minRatio, ratio);
  tally.maxRatio = max(tally.maxRatio, ratio);
  rank(tally, i, j, ratio, before, after);
  return ratio;
}

/** Judges one pair exactly, and returns its ratio. `gaps` receives the original and the reduced distance. */
export function tallyPair(
  target: usize, originals: usize, reductions: usize, u: usize, v: usize, fu: usize, fv: usize, i: f64, j: f64,
  gaps: usize,
): f64 {
  const tally = changetype<Tally>(target);
  const before = changetype<Rows>(originals), after = changetype<Rows>(reductions);
  const ratio = judge(tally, before, after, rowAt(u, 0), rowAt(v, 0), rowAt(fu, 0), rowAt(fv, 0), i, j);
  if (!isNaN(ratio)) countRatio(tally, ratio, binsPerUnitOf(tally));
  if (gaps) {
    store<f64>(gaps, sqrt(exactDistance(before, rowAt(u, 0), rowAt(v, 0), 1)));
    store<f64>(gaps, sqrt(exactDistance(after, rowAt(fu, 0), rowAt(fv, 0), 1)), 8);
  }
  return ratio;
}

function tallyRow(
  tally: Tally, originals: Rows, reductions: Rows, u: Row, fu: Row, right: usize, reducedRight: usize,
  dots: usize, reducedDots: usize, from: usize, to: usize, i: f64, firstJ: f64,
): void {
  const metric = tally.metric;
  const binsPerUnit = binsPerUnitOf(tally);
  for (let j = from; j < to; j++) {
    const v = rowAt(right, j), fv = rowAt(reducedRight, j);
    const original = inline.always(estimate(u, v, load<f64>(dots + j * 8)));
    const reduced = inline.always(estimate(fu, fv, load<f64>(reducedDots + j * 8)));
    const originalDoubt = inline.always(doubt(u, v, original));
    const reducedDoubt = inline.always(doubt(fu, fv, reduced));
    let ratio: f64, slack: f64;
    if (metric == DOT) {
      ratio = dotRatio(u, v, fu, fv, original, reduced);
      slack = (originalDoubt + reducedDoubt) / (u.norm + v.norm);
    } else {
      ratio = reduced / original;
      slack = (reducedDoubt + ratio * originalDoubt) / (original - originalDoubt);
      if (metric == DISTANCE) {
        ratio = sqrt(ratio);
        slack /= ratio;
      }
    }
    const deviation = abs(ratio - 1);
    // Every comparison fails for NaN, which is what overflow leaves.
    const clear = original > originalDoubt && slack >= 0 && slack < tally.tolerance && abs(deviation - tally.eps) > slack;
    if (!clear) {
      ratio = judge(tally, originals, reductions, u, v, fu, fv, i, firstJ + <f64>j);
      if (isNaN(ratio)) continue;
    } else if (ratio - slack < tally.minRatio || ratio + slack > tally.maxRatio || deviation + slack >= tally.threshold) {
      // Which pairs come here depends on the order of the tiles, so the mean and histogram keep the estimate.
      judge(tally, originals, reductions, u, v, fu, fv, i, firstJ + <f64>j);
    }
    inline.always(countRatio(tally, ratio, binsPerUnit));
  }
}

/** Judges every pair of a row of the left tile and a row of the right; within one tile, each pair once. */
export function tallyTiles(
  target: usize, originals: usize, reductions: usize, left: usize, right: usize, reducedLeft: usize,
  reducedRight: usize, dots: usize, reducedDots: usize, stride: usize, leftRows: usize, rightRows: usize,
  firstI: f64, firstJ: f64,
): void {
  for (let i: usize = 0; i < leftRows; i++) {
    tallyRow(
      changetype<Tally>(target), changetype<Rows>(originals), changetype<Rows>(reductions),
      rowAt(left, i), rowAt(reducedLeft, i), right, reducedRight, dots + i * stride * 8, reducedDots + i * stride * 8,
      firstI == firstJ ? i + 1 : 0, rightRows, firstI + <f64>i, firstJ,
    );
  }
}
