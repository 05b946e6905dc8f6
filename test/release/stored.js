// The kinds of projection file that a release is made to store, and what each gives when it is applied. Only add to them.
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { csv, range, svmlight, table } from "../support/data.js";

const rows = table(40, 16, (i, j) => (((i * i * 31 + j * j * 7 + i * j) % 97) - 48) / 7);
const named = [
  ["id", "batch", "note", ...range(16, (at) => `x${at}`)],
  ...rows.map((row, at) => [`r${at}`, at % 3, at, ...row]),
];
const plain = { name: "plain.csv", contents: csv(rows) };
const gaps = { name: "gaps.csv", contents: csv(named.with(4, named[4].with(6, "NA"))) };
const labelled = { name: "labelled.csv", contents: csv(named) };
const sparse = { name: "sparse.svm", contents: svmlight(rows, 0) };
const counts = { name: "counts.csv", contents: csv(rows.map((row) => row.map(Math.abs))) };

const drawn = { make: "reduce", input: plain, k: 8 };
const fitted = { make: "fit", input: plain, maxAttempts: 3 };

export const KINDS = {
  cosine: { ...drawn, metric: "cosine" },
  float16: { ...drawn, method: "gaussian", quantize: "float16" },
  int8: { ...drawn, method: "srht", quantize: "int8", dtype: "float64" },
  bit: { ...drawn, method: "sparse", quantize: "bit", k: 11 },
  "dot-with-eps": { ...drawn, make: "redraw", method: "orthogonal", k: 16, metric: "dot", eps: 0.5, quantize: "int8" },
  factors: { ...drawn, method: "tensor", shape: [6, 10], factors: true, quantize: "float16" },
  "named-columns": { ...drawn, input: gaps, keep: ["batch"], drop: ["note"], missing: "mean", metric: "cosine" },
  transposed: { ...drawn, input: labelled, transpose: true, drop: ["batch", "note"], quantize: "int8" },
  "zero-based": { ...drawn, input: sparse, zeroBased: true, metric: "cosine", quantize: "int8" },
  "pca-cosine": { ...fitted, method: "pca", k: 8, metric: "cosine" },
  "hybrid-int8": { ...fitted, eps: 0.5, quantize: "int8", maxAttempts: 30 },
  "learned-pairs": { ...fitted, method: "learned", eps: 0.5 },
  "learned-neighbors": { ...fitted, for: "neighbors", k: 8, metric: "dot" },
  "learned-int8": { ...fitted, for: "neighbors", k: 8, metric: "cosine", quantize: "int8" },
  "learned-bit": { ...fitted, for: "neighbors", k: 16, quantize: "bit" },
  int4: { ...drawn, quantize: "int4" },
  "every-step": { ...drawn, input: counts, prepare: "total,log1p,tfidf,unit,center,standardize" },
  "sparse-centred": { ...drawn, input: sparse, zeroBased: true, prepare: "center" },
  selected: { ...drawn, input: labelled, select: ["x1-x12"], precision: 4 },
  variance: { make: "fit", input: counts, for: "variance", k: 4, prepare: "total,log1p" },
  "learned-int4": { make: "fit", input: plain, bytes: 4, metric: "cosine", quantize: "int4" },
};

/** Digests of what a build's library writes through a stored file: the rows in two formats, and the way back. */
export async function outputsOf(jl, kind, projection, folder) {
  const { input, transpose, quantize } = KINDS[kind];
  const [path, npy, text, back] = [input.name, "out.npy", "out.csv", "back.npy"].map((name) => join(folder, name));
  writeFileSync(path, input.contents);
  for (const output of [npy, text]) await jl.reduce(path, { projection, transpose, output });
  if (quantize !== "bit") await jl.invert(npy, { projection, output: back });
  const digest = (file) => createHash("sha256").update(readFileSync(file)).digest("hex").slice(0, 16);
  return { npy: digest(npy), csv: digest(text), ...(quantize !== "bit" && { inverted: digest(back) }) };
}
