// Screens pairs by their estimates. An estimate is trusted only when its error bound shows that it cannot change the
// verdict. Every pair that is close, extreme or near the edge of the band is listed for tallyListed to measure.
import { ListedRecord, MetricCode, RowRecord, TallyRecord, pointer } from "../layout";
import { binsPerUnitOf, countRatio, dotRatio, isStray, mayBeExtreme } from "./counts";
import { doubt, estimate, rowAt } from "./distance";

function screenRow(
  tally: TallyRecord, list: usize, u: RowRecord, fu: RowRecord, right: usize, reducedRight: usize, dots: usize,
  reducedDots: usize, from: usize, to: usize, i: usize,
): void {
  const metric = tally.metric, eps = tally.high - 1;
  const binsPerUnit = binsPerUnitOf(tally);
  for (let j = from; j < to; j++) {
    const v = rowAt(right, j), fv = rowAt(reducedRight, j);
    const original = inline.always(estimate(u, v, <f64>load<i32>(dots + j * 4)));
    const reduced = inline.always(estimate(fu, fv, <f64>load<i32>(reducedDots + j * 4)));
    const originalDoubt = inline.always(doubt(u, v, original));
    const reducedDoubt = inline.always(doubt(fu, fv, reduced));
    let ratio: f64, slack: f64;
    if (metric == MetricCode.dot || metric == MetricCode.cosine) {
      ratio = dotRatio(u.norm + v.norm, fu.norm + fv.norm, original, reduced);
      slack = (originalDoubt + reducedDoubt) / (u.norm + v.norm);
    } else {
      ratio = reduced / original;
      slack = (reducedDoubt + ratio * originalDoubt) / (original - originalDoubt);
      if (metric == MetricCode.distance) {
        ratio = sqrt(ratio);
        slack /= ratio;
      }
    }
    // Every comparison fails for NaN, which is what overflow leaves.
    const clear = original > originalDoubt && slack >= 0 && slack < tally.tolerance && abs(abs(ratio - 1) - eps) > slack + 1e-15;
    if (clear) {
      inline.always(countRatio(tally, ratio, binsPerUnit));
      if (!inline.always(mayBeExtreme(tally, ratio, slack)) && !inline.always(isStray(tally, ratio))) continue;
    }
    const pair = changetype<ListedRecord>(list + <usize>tally.listedCount * offsetof<ListedRecord>());
    tally.listedCount += 1;
    pair.i = <u32>i;
    pair.j = <u32>j;
    pair.ratio = ratio;
    pair.slack = clear ? slack : -1;
    pair.original = original;
  }
}

/**
 * Screens `rows` rows of the left tile, from row `first` on, against the rows of the right; with `upper`, only j > i.
 * It counts the pairs that are clear. `list` has room for every pair.
 */
export function screenPairs(
  target: pointer, list: pointer, left: pointer, right: pointer, reducedLeft: pointer, reducedRight: pointer,
  dots: pointer, reducedDots: pointer, stride: usize, first: usize, rows: usize, rightRows: usize, upper: bool,
): void {
  const tally = changetype<TallyRecord>(target);
  tally.listedCount = 0;
  for (let i = first; i < first + rows; i++) {
    screenRow(
      tally, list, rowAt(left, i), rowAt(reducedLeft, i), right, reducedRight, dots + i * stride * 4,
      reducedDots + i * stride * 4, upper ? i + 1 : 0, rightRows, i,
    );
  }
}
