// Screens pairs by their estimates, a vector of them at a time. The twin is assembly/pairs/screen.ts.
#include "vector.h"

typedef VECTOR_OF(int32_t, VECTOR_BYTES / 2) Wholes;

/** The records of PER_VECTOR rows, a field to a vector. */
typedef struct {
  Vector norm, standInNorm, step, error;
} Rows;

static void gatherRows(const RowRecord *records, size_t count, Rows *rows) {
  for (size_t first = 0; first < count; first += PER_VECTOR, rows++) {
    UNROLLED (size_t lane = 0; lane < PER_VECTOR; lane++) {
      const RowRecord *record = records + least(first + lane, count - 1);
      ((double *)&rows->norm)[lane] = record->norm;
      ((double *)&rows->standInNorm)[lane] = record->standInNorm;
      ((double *)&rows->step)[lane] = record->step;
      ((double *)&rows->error)[lane] = record->error;
    }
  }
}

INLINE Vector sizeOf(Vector x) { return (Vector)((BitVector)x & INT64_MAX); }

INLINE Vector estimate(RowRecord first, const Rows *second, Wholes whole) {
  const Vector dot = __builtin_convertvector(whole, Vector);
  return first.standInNorm + second->standInNorm - 2 * dot * first.step * second->step;
}

INLINE Vector doubt(RowRecord first, const Rows *second, Vector estimated) {
  const Vector error = first.error + second->error + 1e-140;
  return error * (2 * (Vector)INTRINSIC(sqrt_pd)(sizeOf(estimated)) + error);
}

/** A bit for each lane in which the comparison holds. None holds for NaN. */
#if VECTOR_BYTES == 64
#define LANES_WHERE(a, relation, b) ((unsigned)_mm512_cmp_pd_mask(a, b, _CMP_##relation##_OQ))
#else
#define LANES_WHERE(a, relation, b) ((unsigned)_mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_##relation##_OQ)))
#endif

typedef struct {
  Vector original, ratio, slack;
  unsigned clear;
} Estimates;

INLINE Estimates estimatesOf(const TallyRecord *tally, RowRecord u, RowRecord fu, const Rows *v, const Rows *fv,
                             Wholes dots, Wholes reducedDots) {
  const Vector original = estimate(u, v, dots), reduced = estimate(fu, fv, reducedDots);
  const Vector originalDoubt = doubt(u, v, original), reducedDoubt = doubt(fu, fv, reduced);
  Vector ratio, slack;
  if (tally->metric == MetricCode_dot || tally->metric == MetricCode_cosine) {
    const Vector norms = u.norm + v->norm;
    ratio = 1 + (fu.norm + fv->norm - norms - (reduced - original)) / norms;
    slack = (originalDoubt + reducedDoubt) / norms;
  } else {
    ratio = reduced / original;
    slack = (reducedDoubt + ratio * originalDoubt) / (original - originalDoubt);
    if (tally->metric == MetricCode_distance) {
      ratio = INTRINSIC(sqrt_pd)(ratio);
      slack /= ratio;
    }
  }
  const unsigned clear = LANES_WHERE(original, GT, originalDoubt) & LANES_WHERE(slack, GE, splat(0)) &
                         LANES_WHERE(slack, LT, splat(tally->tolerance)) &
                         LANES_WHERE(sizeOf(sizeOf(ratio - 1) - (tally->high - 1)), GT, slack + 1e-15);
  return (Estimates){original, ratio, slack, clear};
}

/** The lanes that may be extremes, or are strays. */
INLINE unsigned remarkable(const TallyRecord *tally, Vector ratio, Vector slack) {
  return LANES_WHERE(ratio - slack, LT, splat(tally->minRatio)) |
         LANES_WHERE(ratio + slack, GT, splat(tally->maxRatio)) |
         LANES_WHERE(sizeOf(ratio - 1) + slack, GE, splat(tally->threshold)) |
         (tally->strays ? LANES_WHERE(sizeOf(ratio - 1), GT, splat(tally->strayFrom)) : 0);
}

INLINE Wholes binsOf(const TallyRecord *tally, Vector ratio, double binsPerUnit) {
  const Vector place = (ratio - 1 + tally->span) * binsPerUnit;
  return __builtin_convertvector(
      (Vector)INTRINSIC(min_pd)(INTRINSIC(max_pd)(place, splat(0)), splat(HISTOGRAM_BINS - 1)), Wholes);
}

static void screenPairs(ScreenPairs call) {
  TallyRecord tally = *(TallyRecord *)call.target;
  uint32_t *histogram = (uint32_t *)(call.target + sizeof tally + WORST_PAIRS * sizeof(PairRecord));
  ListedRecord *listed = (ListedRecord *)call.list;
  const double binsPerUnit = HISTOGRAM_BINS / (2 * tally.span);
  const size_t vectors = (call.rightRows + PER_VECTOR - 1) / PER_VECTOR;
  Rows right[vectors], reducedRight[vectors];
  gatherRows((const RowRecord *)call.right, call.rightRows, right);
  gatherRows((const RowRecord *)call.reducedRight, call.rightRows, reducedRight);
  const unsigned all = (1u << PER_VECTOR) - 1;
  size_t rated = 0, violations = 0;

  for (size_t i = call.first; i < call.first + call.rows; i++) {
    const RowRecord u = ((const RowRecord *)call.left)[i], fu = ((const RowRecord *)call.reducedLeft)[i];
    const Wholes *dots = (const Wholes *)(call.dots + 4 * i * call.stride);
    const Wholes *reducedDots = (const Wholes *)(call.reducedDots + 4 * i * call.stride);
    const size_t from = call.upper ? i + 1 : 0;
    // The clear pairs of this row, which are counted after it so that the long divisions can overlap.
    double ratios[vectors * PER_VECTOR];
    int32_t bins[vectors * PER_VECTOR];
    size_t count = 0;
    for (size_t at = from / PER_VECTOR; at < vectors; at++) {
      const size_t j = at * PER_VECTOR;
      const unsigned due = (all << (from > j ? from - j : 0)) & ((1u << least(PER_VECTOR, call.rightRows - j)) - 1);
      const Estimates pairs = estimatesOf(&tally, u, fu, right + at, reducedRight + at, dots[at], reducedDots[at]);
      const unsigned clear = pairs.clear & due;
      const Wholes places = binsOf(&tally, pairs.ratio, binsPerUnit);
      violations += __builtin_popcount(
          clear & (LANES_WHERE(pairs.ratio, LT, splat(tally.low)) | LANES_WHERE(pairs.ratio, GT, splat(tally.high))));
      if (clear == all) {
        AT(ratios + count) = pairs.ratio;
        *(Wholes *)(bins + count) = places;
        count += PER_VECTOR;
      } else {
        for (unsigned lanes = clear; lanes; lanes &= lanes - 1, count++) {
          ratios[count] = pairs.ratio[__builtin_ctz(lanes)];
          bins[count] = places[__builtin_ctz(lanes)];
        }
      }
      for (unsigned lanes = due & (~clear | remarkable(&tally, pairs.ratio, pairs.slack)); lanes; lanes &= lanes - 1) {
        const int lane = __builtin_ctz(lanes);
        *listed++ = (ListedRecord){i, j + lane, pairs.ratio[lane], clear >> lane & 1 ? pairs.slack[lane] : -1,
                                   pairs.original[lane]};
      }
    }
    for (size_t at = 0; at < count; at++) {
      tally.ratioSum += ratios[at];
      histogram[bins[at]]++;
    }
    rated += count;
  }
  tally.rated += rated;
  tally.violations += violations;
  tally.listedCount = listed - (ListedRecord *)call.list;
  *(TallyRecord *)call.target = tally;
}
