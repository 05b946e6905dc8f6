// Householder reflections, four at a time. The twin, assembly/project/reflections.ts, gives the layout of a block.
//
// The twin sweeps a strip twice for each block. Here, as soon as a block's part has been subtracted from a run of
// coordinates, the next block's dot products are taken over that run, which is then still in L1.
#include "vector.h"

/** Vectors of a coordinate that share the loading of each weight: four strips with AVX-512, and one with AVX2. */
enum { TOGETHER = VECTOR_BYTES == 64 ? 4 : 2 };

typedef struct {
  Vector of[TOGETHER][REFLECTION_BLOCK];
} Dots;

/** For each coordinate, `count` vectors that lie `apart` bytes from each other. */
typedef struct {
  uint8_t *at;
  size_t apart;
  int count;
} Lanes;

INLINE void subtract(Lanes lanes, size_t length, const Real *weight, Dots known) {
  for (size_t i = 0; i < length; i++, weight += 4) {
    const Vector a = splat(weight[0]), b = splat(weight[1]), c = splat(weight[2]), d = splat(weight[3]);
    UNROLLED (int lane = 0; lane < lanes.count; lane++) {
      const Vector *dot = known.of[lane];
      AT(lanes.at + lane * lanes.apart + i * STRIP) -= a * dot[0] + b * dot[1] + c * dot[2] + d * dot[3];
    }
  }
}

INLINE Dots dotsOfRun(Lanes lanes, size_t length, const Real *weight) {
  Dots dots = {0};
  for (size_t i = 0; i < length; i++, weight += 4)
    UNROLLED (int a = 0; a < REFLECTION_BLOCK; a++)
      UNROLLED (int lane = 0; lane < lanes.count; lane++)
        dots.of[lane][a] += weight[a] * AT(lanes.at + lane * lanes.apart + i * STRIP);
  return dots;
}

INLINE Lanes from(Lanes lanes, size_t coordinate) {
  lanes.at += coordinate * STRIP;
  return lanes;
}

/**
 * The dot products of a block, each corrected for the reflections before it. They are summed in the twin's runs, from
 * each of which any `old` weights times `known` are first subtracted.
 */
INLINE Dots dotsOf(Lanes lanes, size_t length, const Real *block, const Real *old, Dots known) {
  Dots total = {0};
  for (size_t at = 0; at < length; at += REFLECTION_RUN) {
    const size_t count = least(REFLECTION_RUN, length - at);
    if (old) subtract(from(lanes, at), count, old + 4 * at, known);
    const Dots run = dotsOfRun(from(lanes, at), count, block + REFLECTION_HEADER + 4 * at);
    UNROLLED (int lane = 0; lane < lanes.count; lane++)
      UNROLLED (int a = 0; a < REFLECTION_BLOCK; a++) total.of[lane][a] += run.of[lane][a];
  }
  UNROLLED (int lane = 0; lane < lanes.count; lane++)
    UNROLLED (int a = 1; a < REFLECTION_BLOCK; a++)
      UNROLLED (int b = 0; b < a; b++) total.of[lane][a] -= block[4 * a + b] * total.of[lane][b];
  return total;
}

INLINE void reflectLanes(ReflectStrip call, Lanes lanes) {
  const Real *block = (const Real *)call.blocks;
  size_t length = call.width - call.first;
  lanes = from(lanes, call.first);
  Dots dots = dotsOf(lanes, length, block, NULL, (Dots){0});
  for (size_t done = REFLECTION_BLOCK; done < call.count; done += REFLECTION_BLOCK) {
    const Real *old = block + REFLECTION_HEADER;
    block = old + 4 * length;
    // The next block starts past these coordinates.
    subtract(lanes, REFLECTION_BLOCK, old, dots);
    lanes = from(lanes, REFLECTION_BLOCK);
    length -= REFLECTION_BLOCK;
    dots = dotsOf(lanes, length, block, old + 4 * REFLECTION_BLOCK, dots);
  }
  subtract(lanes, length, block + REFLECTION_HEADER, dots);
}

static void reflectStrip(ReflectStrip call) {
  const size_t apart = PARTS == 1 ? call.stripBytes : VECTOR_BYTES;
  for (size_t left = call.count ? call.strips * PARTS : 0, count; left; left -= count) {
    count = left >= TOGETHER ? TOGETHER : least(left, 2);
    if (count == TOGETHER) reflectLanes(call, (Lanes){call.strip, apart, TOGETHER});
    else if (count == 2) reflectLanes(call, (Lanes){call.strip, apart, 2});
    else reflectLanes(call, (Lanes){call.strip, apart, 1});
    call.strip += count / PARTS * call.stripBytes;
  }
}
