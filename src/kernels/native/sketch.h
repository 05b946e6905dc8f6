// The sketch of each dense row. The twin is assembly/project/sketch.ts.
#include "vector.h"

INLINE Quarter totalOf(const Vector sums[PARTS]) {
  Quarter total = quarterOf(sums[0], 0);
  UNROLLED (int at = 1; at < STRIP / VECTOR; at++) total += quarterOf(sums[at / QUARTERS], at % QUARTERS);
  return total;
}

INLINE double foldedLane(Quarter sums, int lane) {
  return FLOAT64 ? sums[lane] : (double)sums[lane] + (double)sums[(lane + 2) % PER_QUARTER];
}

INLINE void sketchRow(const uint8_t *row, size_t bytes, const uint8_t *weights, double *target) {
  Vector sums[2][PARTS] = {0};
  size_t at = 0;
  for (size_t weight = 0; at + STRIP <= bytes;
       at += STRIP, weight = weight + STRIP == SKETCH_PERIOD ? 0 : weight + STRIP)
    UNROLLED (size_t run = 0; run < 2; run++)
      UNROLLED (size_t part = 0; part < PARTS; part++)
        sums[run][part] +=
            ((const Vector *)(row + at))[part] * ((const Vector *)(weights + weight + run * SKETCH_SHIFT))[part];
  Quarter totals[] = {totalOf(sums[0]), totalOf(sums[1])};
  for (weights += SKETCH_PERIOD; at + VECTOR <= bytes; at += VECTOR, weights += VECTOR)
    UNROLLED (size_t run = 0; run < 2; run++)
      totals[run] += *(const Quarter *)(row + at) * *(const Quarter *)(weights + run * SKETCH_SHIFT);
  double rest = 0;
  for (; at < bytes; at += sizeof(Real), weights += sizeof(Real))
    rest += (double)*(const Real *)(row + at) * *(const Real *)weights;
  UNROLLED (int lane = 0; lane < 2; lane++) {
    target[lane] = foldedLane(totals[0], lane) + rest;
    target[2 + lane] = foldedLane(totals[1], lane);
  }
}

static void sketchRows(SketchRows call) {
  const size_t bytes = call.width * sizeof(Real);
  for (size_t row = 0; row < call.rows; row++)
    sketchRow(call.values + row * bytes, bytes, call.weights, (double *)call.target + row * SKETCH);
}
