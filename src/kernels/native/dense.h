// A strip times a dense panel. The twin, assembly/project/dense.ts, gives the panel's layout.
// Tiles that span several strips are no faster, and nor is unrolling the loop over the columns.
#include "vector.h"

/** Groups of four outputs in a tile. Their sums take half the registers: 16 with AVX-512, and 8 with AVX2. */
enum { TILE_QUADS = VECTOR_BYTES == 64 ? 4 : 1 };

INLINE void multiplyTile(const Vector *strip, size_t columns, const Real *weights, int quads, Vector *sums) {
  Vector tile[4 * TILE_QUADS][PARTS] = {0};
  const Real *next = weights + 4 * quads * columns;
  UNROLLED (int at = 0; at < 4 * quads; at++) __builtin_prefetch(sums + at * PARTS);
  for (size_t column = 0; column < columns; column++, strip += PARTS, weights += 4) {
    // The next tile's weights are in several short runs, which the processor would not foresee.
    if (quads > 1) __builtin_prefetch(next + column * 4 * quads);
    UNROLLED (int output = 0; output < 4 * quads; output++) {
      const Vector weight = splat(weights[output / 4 * 4 * columns + output % 4]);
      UNROLLED (int part = 0; part < PARTS; part++) tile[output][part] += weight * strip[part];
    }
  }
  UNROLLED (int at = 0; at < 4 * quads * PARTS; at++) sums[at] += tile[at / PARTS][at % PARTS];
}

static void multiplyPanel(MultiplyPanel call) {
  const Vector *strip = (const Vector *)call.strip;
  for (size_t output = 0; output < call.k;) {
    const Real *weights = (const Real *)call.panel + output * call.columns;
    Vector *sums = (Vector *)(call.sums + output * STRIP);
    const bool whole = output + 4 * TILE_QUADS <= call.k;
    if (whole) multiplyTile(strip, call.columns, weights, TILE_QUADS, sums);
    else multiplyTile(strip, call.columns, weights, 1, sums);
    output += whole ? 4 * TILE_QUADS : 4;
  }
}
