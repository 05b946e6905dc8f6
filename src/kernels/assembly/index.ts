// Every kernel is a function of pointers into one shared memory. None allocates or keeps state, so any thread may
// run any of them. An argument named `float64` picks that over float32.
export { philoxBlock, drawPermutation, drawSigns } from "./random/philox";
export { drawColumns } from "./random/columns";
export { packRows, packSparseRows, unpackRows, scaleCoordinates, multiplyStrips, flipSums } from "./project/strips";
export { indexSigns, drawTernaryIndexes, sumByTables } from "./project/tables";
export { drawGaussianPanel, multiplyPanel } from "./project/dense";
export { scatterPanel } from "./project/scatter";
export { projectSparseRows, cacheColumns, projectByCache } from "./project/sparse-rows";
export { drawReflections, reflectionsFromDirections, reflectStrip } from "./project/reflections";
export { hadamard, shuffleHadamard } from "./project/hadamard";
export { sketchRows, sketchSparseRows, findCloseRows } from "./project/sketch";
export { unitRows, unitSparseRows } from "./project/unit-rows";
export {
  firstNegative, sumRows, scaleToTotal, logOnePlus, expMinusOne, mapColumns, mapSparseColumns, addMoments, addSparseMoments,
} from "./project/prepare";
export { scanRecords } from "./text/records";
export { parseRecords } from "./text/cells";
export { parseSvmlight } from "./text/svmlight";
export { printRows, roundAsPrinted } from "./text/print-number";
export { joinEntries, narrowEntries } from "./entries";
export { convertValues, transposeValues, firstNonFinite, clear, copy } from "./values";
export {
  roundToHalves, roundToInt8, roundToInt4, roundToBits, largestSize, packHalves, packInt8, packInt4, packBits, unpackInt4,
  unpackBits, printBits,
} from "./small-types";
export { quantizeRows, quantizeEntries } from "./pairs/stand-ins";
export { quantizedDots } from "./pairs/gram";
export { joinColumns, panelDots } from "./pairs/join";
export { measureRows, estimateDistance } from "./pairs/distance";
export { screenPairs } from "./pairs/screen";
export { tallyListed, tallyPair, tallyRows } from "./pairs/tally";
export { keepNearest, sortNearest, pairCost } from "./pairs/nearest";
export { addProduct, dotProduct, combine, orthonormalize } from "./algebra";
export { quantizeColumns, addScaledDots } from "./column-products";
export { diagonalize } from "./eigen";
export { centreRows, centrePanels, addSparseProduct, unscaleGradient } from "./learn/rows";
export { measurePairs, weighPairs, pairGradient } from "./learn/pair-loss";
export { listNeighbors, weighNeighbors } from "./learn/neighbor-loss";
export { decodeSnappy } from "./compression/snappy";
export { decodeLz4 } from "./compression/lz4";
export { decodeZstd } from "./compression/zstd";
export { lookUpValues, joinStreams } from "./parquet/encodings";
