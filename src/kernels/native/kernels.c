// The kernels, compiled once for each instruction set and float type. The build names each such list with -DLIST.
// Every one does the operations of its WebAssembly twin in the same order, so that both give the same bytes.
#include "kernel.h"

#include "dense.h"
#include "hadamard.h"
#include "learn.h"
#include "product.h"
#include "reflections.h"
#include "sketch.h"
#include "sparse-rows.h"
#include "strips.h"
#include "tables.h"

// clang-format off
#define OF_EITHER_TYPE(X) \
  X(packRows) X(unpackRows) X(sumByTables) X(multiplyPanel) X(reflectStrip) X(hadamard) X(shuffleHadamard) \
  X(projectByCache) X(sketchRows) \
  X(addProduct) X(centreRows) X(centrePanels) X(addSparseProduct) X(measurePairs) X(weighPairs) X(pairGradient)
// clang-format on

// Kernels that have no choice of type are kept in the lists of float64.
#if FLOAT64
#include "gram.h"
#include "screen.h"
#define KERNELS(X) OF_EITHER_TYPE(X) X(quantizedDots) X(panelDots) X(screenPairs)
#else
#define KERNELS(X) OF_EITHER_TYPE(X)
#endif

#define ADAPTER(name)                                                                                                  \
  static bool run_##name(uint8_t *memory, const double *given, double *result) { RUN_##name(memory, given, result); }
#define ENTRY_OF(name) {INDEX_##name, FLOAT64_AT_##name, run_##name},

KERNELS(ADAPTER)

const Kernel LIST[] = {KERNELS(ENTRY_OF){0}};
