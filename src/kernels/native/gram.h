// Dot products of rows of 16-bit integers, whose sums are exact in any order. The twin is assembly/pairs/gram.ts.
#include "vector.h"

/** A tile is four left rows by this many right ones. A block of right rows stays in L2 while the left ones pass. */
enum { RIGHT_ROWS = VECTOR_BYTES == 64 ? 4 : 2, RIGHT_BLOCK = 64 };

typedef VECTOR_OF(uint32_t, VECTOR_BYTES) Sums;
typedef VECTOR_OF(uint32_t, 4 * RIGHT_ROWS) RowOfTile;

INLINE Sums addDots(Sums sums, Sums left, Sums right) {
#if VECTOR_BYTES == 64
  // As an intrinsic, GCC 12 copies every sum to another register and back.
  __asm__("vpdpwssd %2, %1, %0" : "+v"(sums) : "v"(left), "v"(right));
  return sums;
#else
  return sums + (Sums)_mm256_madd_epi16((Integers)left, (Integers)right);
#endif
}

/** In each quarter, lane r holds the total of that quarter of sums[r]. */
INLINE Sums quarterTotals(Sums a, Sums b, Sums c, Sums d) {
  const Sums ab = (Sums)INTRINSIC(unpacklo_epi32)((Integers)a, (Integers)b) +
                  (Sums)INTRINSIC(unpackhi_epi32)((Integers)a, (Integers)b);
  const Sums cd = (Sums)INTRINSIC(unpacklo_epi32)((Integers)c, (Integers)d) +
                  (Sums)INTRINSIC(unpackhi_epi32)((Integers)c, (Integers)d);
  return (Sums)INTRINSIC(unpacklo_epi64)((Integers)ab, (Integers)cd) +
         (Sums)INTRINSIC(unpackhi_epi64)((Integers)ab, (Integers)cd);
}

INLINE void dotTile(const uint8_t *left, const uint8_t *right, size_t rowBytes, size_t bytes, uint32_t *dots,
                    size_t stride) {
  Sums sums[4 * RIGHT_ROWS] = {0};
  for (size_t at = 0; at < bytes; at += VECTOR_BYTES) {
    UNROLLED (int i = 0; i < 4; i++)
      UNROLLED (int j = 0; j < RIGHT_ROWS; j++) {
        const Sums a = *(const Sums *)(left + i * rowBytes + at), b = *(const Sums *)(right + j * rowBytes + at);
        sums[i * RIGHT_ROWS + j] = addDots(sums[i * RIGHT_ROWS + j], a, b);
      }
  }
  Vector partial[QUARTERS];
  UNROLLED (int at = 0; at < QUARTERS; at++)
    partial[at] = (Vector)quarterTotals(sums[4 * at], sums[4 * at + 1], sums[4 * at + 2], sums[4 * at + 3]);
  transposeQuarters(partial);
  Sums totals = {0};
  UNROLLED (int at = 0; at < QUARTERS; at++) totals += (Sums)partial[at];
  const union {
    Sums whole;
    RowOfTile row[4];
  } parted = {totals};
  UNROLLED (int i = 0; i < 4; i++) *(RowOfTile *)(dots + i * stride) += parted.row[i];
}

static void quantizedDots(QuantizedDots call) {
  for (size_t block = 0; block < call.rightRows; block += RIGHT_BLOCK)
    for (size_t i = 0; i < call.leftRows; i += 4)
      for (size_t j = call.upper && i > block ? i : block; j < least(block + RIGHT_BLOCK, call.rightRows);
           j += RIGHT_ROWS)
        dotTile(call.left + i * call.rowBytes, call.right + j * call.rowBytes, call.rowBytes, call.bytes,
                (uint32_t *)call.dots + i * call.stride + j, call.stride);
}

static void panelDots(PanelDots call) {
  const size_t bytes = ((const JoinRecord *)call.state)->filled;
  if (!bytes) return;
  quantizedDots((QuantizedDots){call.panel, call.leftRows, call.panel + TILE_ROWS * PANEL_ROW, call.rightRows,
                                PANEL_ROW, bytes, call.upper, call.dots, call.stride});
}
