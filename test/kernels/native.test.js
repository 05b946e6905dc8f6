// WebAssembly is the reference. Whatever the shape, a native kernel must give its very bytes.
import { cpSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { METHOD_NAMES, METRIC_NAMES } from "../../src/base/choices.js";
import { Reporter } from "../../src/base/events.js";
import { createProjection, createProjector, fit, reduce, verify } from "../../src/index.js";
import { KERNEL_NAMES } from "../../src/kernels/generated/calls.js";
import { SKETCH, SKETCH_WEIGHTS } from "../../src/kernels/generated/layout.js";
import { loadNative } from "../../src/threads/native.js";
import { ThreadedEngine } from "../../src/threads/threaded-engine.js";
import { generator, normalRows, npy, svmlight } from "../support/data.js";
import { NATIVE_SETS, onEngine } from "../support/engines.js";
import { held } from "../support/held.js";
import { ROOT, expectRefusal, fixture, scratch } from "../support/scratch.js";

const RUNS = Number(process.env.FUZZ_RUNS ?? 25);
const between = (min, max) => fc.noBias(fc.integer({ min, max }));
const dtypes = fc.constantFrom("float32", "float64");
const holds = (generated, check, numRuns = RUNS) =>
  fc.assert(fc.asyncProperty(fc.record(generated), check), { seed: 16, numRuns });

/** Runs `compute` on every engine, and demands one result. */
async function expectAllAlike(compute) {
  const reference = await onEngine("wasm", compute);
  for (const set of NATIVE_SETS) expect(await onEngine(set, compute), set).toEqual(reference);
}

const bytesOf = ({ buffer, byteOffset, byteLength }) => Buffer.from(buffer, byteOffset, byteLength).toString("base64");

/** Zeros of both signs, values too small to be normal, and digits that float32 lacks. */
function awkwardRows(n, d, seed) {
  const uniform = generator(seed);
  const pick = (value) => [0, -0, value * 1e-39, value / 3][Math.floor(12 * uniform())] ?? value;
  return normalRows(n, d, seed).map((row) => (uniform() < 0.1 ? row.fill(-0) : row.map(pick)));
}

function projectionOf(method, { axes, k, seed, dtype }) {
  const d = axes[0] * axes[1];
  if (!["pca", "hybrid", "learned"].includes(method))
    return createProjection({ method, d, k, seed, dtype, shape: method === "tensor" ? axes : undefined });
  const fitted = { method, seed, d, k: Math.min(k, d, 70), dtype, parameters: {} };
  const weights = (rows) => Float32Array.from(normalRows(rows, d, seed).flat());
  if (method === "learned") return { ...fitted, matrix: weights(fitted.k) };
  return { ...fitted, directions: weights(method === "pca" ? fitted.k : fitted.k >> 1) };
}

describe.skipIf(!NATIVE_SETS.length)("the native kernels", () => {
  test.each(METHOD_NAMES)("project by %s to the same bytes", (method) =>
    holds(
      {
        n: between(1, 53),
        axes: fc.oneof(fc.tuple(between(1, 9), between(1, 9)), fc.tuple(between(1, 50), between(1, 110))),
        k: fc.oneof(between(1, 40), between(1, 300), between(1020, 1040)),
        seed: between(0, 1000),
        dtype: dtypes,
        given: fc.constantFrom(Float32Array, Float64Array),
      },
      async (drawn) => {
        const projection = projectionOf(method, drawn);
        const rows = {
          values: drawn.given.from(awkwardRows(drawn.n, projection.d, drawn.seed).flat()),
          d: projection.d,
        };
        await expectAllAlike(async (engine) => {
          const projector = await createProjector(projection, { engine, threads: 1 });
          const { values } = await projector.block(rows);
          await projector.close();
          return bytesOf(values);
        });
      },
    ),
  );

  test.each(["rademacher", "gaussian", "learned"])("project sparse rows by %s to the same bytes", (method) =>
    holds(
      { d: between(1, 300), k: fc.oneof(between(1, 70), between(250, 1040)), seed: between(0, 1000), dtype: dtypes },
      async (drawn) => {
        const projection = projectionOf(method, { ...drawn, axes: [drawn.d, 1] });
        const here = scratch({ "in.svm": svmlight([Array(drawn.d).fill(1), ...awkwardRows(9, drawn.d, drawn.seed)]) });
        await expectAllAlike(async (engine) => {
          await reduce(here.path("in.svm"), { projection, engine, output: here.path("out.npy") });
          return bytesOf(here.read("out.npy"));
        });
      },
      Math.ceil(RUNS / 3),
    ),
  );

  // With fewer rows or columns, every pair would be measured and none estimated.
  test.each(METRIC_NAMES)("give the same verdict under %s", (metric) =>
    holds(
      {
        n: between(800, 1100),
        d: between(230, 330),
        k: between(90, 140),
        eps: fc.constantFrom(0.1, 0.3, 0.9),
        dtype: dtypes,
        sparse: fc.boolean(),
      },
      async ({ n, d, k, eps, dtype, sparse }) => {
        const rows = normalRows(n, d, n).map((row, i) => row.map((value) => value * (1 + (i % 7)) + 3));
        Object.assign(rows, { 5: rows[700], 6: rows[701].map((value) => value + 1e-4), 9: rows[9].map(() => 0) });
        const here = scratch({ rows: sparse ? svmlight(rows) : npy(rows, dtype === "float32" ? "<f4" : "<f8") });
        await reduce(here.path("rows"), { k, metric, output: here.path("small.npy") });
        await expectAllAlike((engine) => verify(here.path("rows"), here.path("small.npy"), { eps, metric, engine }));
      },
      Math.ceil(RUNS / 10),
    ),
  );

  test.each([
    ["hybrid", { eps: 0.4 }],
    ["learned", { eps: 0.4, maxAttempts: 6 }],
    ["learned", { eps: 0.3, metric: "dot", maxAttempts: 6 }],
    ["learned", { for: "neighbors", metric: "cosine", k: 9 }],
  ])("fit the same %s matrix with %o", (method, options) =>
    holds(
      { n: between(40, 300), d: between(20, 150), dtype: dtypes, descr: fc.constantFrom("<f4", "<f8") },
      async ({ n, d, dtype, descr }) => {
        const here = scratch({ "in.npy": npy(normalRows(n, d, n), descr) });
        await expectAllAlike(async (engine) => {
          const verdict = await fit(here.path("in.npy"), {
            ...options,
            method,
            dtype,
            engine,
            save: here.path("p.json"),
          });
          return [JSON.stringify(verdict), here.list().includes("p.json") && here.text("p.json")];
        });
      },
      Math.ceil(RUNS / 6),
    ),
  );

  test("sketch rows to the same bytes, which are sums of the values times weights", () =>
    holds({ width: fc.oneof(between(1, 40), between(8100, 8300)), dtype: dtypes }, ({ width, dtype }) =>
      expectAllAlike(async (name) => {
        const engine = new ThreadedEngine(1, new Reporter(), name);
        const arena = engine.arena();
        const given = normalRows(3, width, width);
        const sketchesBy = async (weights) => {
          const [rows, sketches] = [held(given, dtype, arena), held(normalRows(3, SKETCH), "float64", arena)];
          const call = { values: rows.pointer, float64: rows.float64, rows: 3, width, target: sketches.pointer };
          await engine.runNow((job) => job.sketchRows({ ...call, weights: held(weights, dtype, arena).pointer }));
          return sketches;
        };
        // With weights of 1, the first run holds each value once, or twice if it is past the last whole vector.
        const spare = width % (dtype === "float32" ? 4 : 2);
        const [first, second] = (await sketchesBy([Array(4 * SKETCH_WEIGHTS).fill(1)])).row(2);
        const counted = [...given[2], ...given[2].slice(width - spare)];
        expect(first + second).toBeCloseTo(
          counted.reduce((total, value) => total + value),
          2,
        );
        const bytes = bytesOf((await sketchesBy(normalRows(1, 4 * SKETCH_WEIGHTS))).values);
        await engine.close();
        return bytes;
      }),
    ));

  test("really run, on the instruction set that was chosen, and only if they are wanted", async () => {
    const { module } = loadNative();
    const ran = new Set();
    const watched = {
      kernelAt(set, index) {
        const kernel = module.kernelAt(set, index);
        return kernel && ((...given) => (ran.add(`${set} ${KERNEL_NAMES[index]}`), kernel(...given)));
      },
    };
    loadNative().module = Object.setPrototypeOf(watched, module);
    try {
      for (const [set, name] of ["wasm", ...NATIVE_SETS].entries()) {
        ran.clear();
        await onEngine(name, (engine) =>
          reduce(normalRows(3, 40), { k: 8, engine, output: scratch().path("out.npy") }),
        );
        expect([...ran]).toEqual(
          set ? ["sketchRows", "packRows", "sumByTables", "unpackRows"].map((kernel) => `${set - 1} ${kernel}`) : [],
        );
      }
    } finally {
      loadNative().module = module;
    }
  });

  test("are named by --verbose, and a limit that names no instruction set is refused", async () => {
    const words = ["info", fixture("samples.csv"), "--verbose"];
    expect(await onEngine("avx2", () => scratch().ok(words).stderr)).toMatch(/engine: native, with AVX2\n/);
    expect(scratch().ok([...words, "--engine", "wasm"]).stderr).toMatch(/engine: WebAssembly/);
    vi.stubEnv("JL_INSTRUCTIONS", "neon");
    const refused = scratch().jl(words.slice(0, 2));
    vi.unstubAllEnvs();
    expectRefusal(refused, /JL_INSTRUCTIONS must be .*avx2/);
  });
});

test.each([
  ["is missing", () => undefined, /has no native kernels for/],
  ["will not load", (path) => writeFileSync(path, "not a library"), /would not load/],
])("when the module %s, WebAssembly does the work and --engine native says why not", (_, replace, reason) => {
  const here = scratch();
  for (const name of ["bin", "dist", "package.json"]) cpSync(join(ROOT, name), here.path(name), { recursive: true });
  symlinkSync(join(ROOT, "node_modules"), here.path("node_modules"));
  for (const name of readdirSync(here.path("dist"))) if (name.endsWith(".node")) rmSync(here.path(`dist/${name}`));
  replace(here.path(`dist/kernels-${process.platform}-${process.arch}.node`));
  const words = ["reduce", fixture("samples.csv"), "--k", "20", "-q"];
  const copy = (flags) => here.shell(`JL=bin/jl.js; jl "${words.join('" "')}" ${flags}`);
  expect(copy("")).toMatchObject({ status: 0, stderr: "", stdout: here.ok(words).stdout });
  expectRefusal(copy("--engine native"), reason);
});

test("an engine that does not exist is refused", () => {
  expectRefusal(scratch().jl(["info", fixture("samples.csv"), "--engine", "gpu"]), /--engine must be .*wasm/);
});
