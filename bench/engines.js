// The main workloads on each engine, against the fastest of their peers.
import { spawnSync } from "node:child_process";
import { availableParallelism } from "node:os";
import { cost, digits, everyNumpy, floor, input, jl, out, peer, race, run } from "./measure.js";

const ENGINES = {
  "AVX-512": (command) => [...command, "--engine", "native"],
  AVX2: (command) => ["env", "JL_INSTRUCTIONS=avx2", ...command, "--engine", "native"],
  WebAssembly: (command) => [...command, "--engine", "wasm"],
};

/** The engines that this machine has, by the names that `--verbose` gives them. */
function engines() {
  const [node, ...words] = jl("info", input("small.csv"), "--verbose");
  const log = spawnSync(node, words, { encoding: "utf8" }).stderr;
  const widest = Object.keys(ENGINES).findIndex((name) => log.includes(name));
  return Object.entries(ENGINES).slice(widest);
}

/**
 * One race of every command on every engine and of the peers, and a row for each command. Without peers, WebAssembly is one.
 * A workload's floor is the least time to start Node, to do what `touching` does on all cores, and to do its `work` at BLAS's peak.
 * Work is counted in float32 multiply-adds, of which an addition takes the place of one, and a 16-bit product of half.
 */
function compare(peerName, peers, workloads, { touching = ["true"], runs }) {
  const available = engines();
  const ours = workloads.flatMap(({ workload, command }) =>
    available.map(([name, on]) => [workload + name, on(command)]),
  );
  const start = [process.execPath, "-e", "0"];
  const results = race({ ...Object.fromEntries([...peers.entries(), ...ours]), start, touching }, runs);
  const [fixed, peak] = [
    results.start.least + results.touching.least / availableParallelism(),
    Number(run(peer("peak"))),
  ];
  return workloads.map(({ workload, work, target = "" }) => {
    const theirs = peers.length ? peers.map((_, at) => results[at]) : [results[`${workload}WebAssembly`]];
    const [best] = theirs.sort((a, b) => a.seconds - b.seconds);
    const cells = available.map(([name]) => {
      const own = results[workload + name];
      return [name, `${digits(best.seconds / own.seconds)} (${cost(own)})`];
    });
    const least = work ? `${digits(fixed + work / peak)} s` : "";
    return { workload, peer: `${peerName}: ${cost(best)}`, ...Object.fromEntries(cells), floor: least, target };
  });
}

const toNpy = (source, ...flags) => jl("reduce", source, "-o", out("jl.npy"), ...flags);
const numpy = (source, k) => everyNumpy("numpy_npy", source, out("peer.npy"), k);

/** The additions of a row by tables: each group of inputs fills one, and adds one entry of it to each output. */
const byTables = (d, k, group) => (d / group) * (2 * 2 ** group + k);

function npy() {
  const [source, n, d, k] = [input("large.npy"), 20_000, 8192, 2048];
  const by = (method) => toNpy(source, "--k", k, "--method", method);
  const workloads = [
    {
      workload: "NPY 20,000 x 8,192 to 2,048",
      command: by("rademacher"),
      work: n * byTables(d, k, 7),
      target: "2.7, under 150 MB",
    },
    { workload: "the same, `srht`", command: by("srht"), work: n * 3 * d * Math.log2(d), target: "5.5" },
    { workload: "the same, `gaussian`", command: by("gaussian"), work: n * d * k, target: "0.9" },
  ];
  return compare("NumPy", numpy(source, k), workloads, { touching: floor([source], 4 * n * k) });
}

function* embeddings() {
  const [source, n, d] = [input("embeddings.npy"), 200_000, 1536];
  for (const [k, method, work, target] of [
    [256, "rademacher", byTables(d, 256, 6), "2.2"],
    [768, "orthogonal", 768 * (2 * d - 768), "0.8"],
  ]) {
    const command = toNpy(source, "--k", k, "--method", method);
    const workloads = [{ workload: `NPY 200,000 x 1,536 to ${k}, \`${method}\``, command, work: n * work, target }];
    yield* compare("NumPy", numpy(source, k), workloads, { touching: floor([source], 4 * n * k) });
  }
}

function csv() {
  const source = input("wide.csv");
  const k = Number(run(jl("dims", "--n", 2000, "--eps", 0.2)));
  const command = jl("reduce", source, "--eps", 0.2, "-o", out("jl.csv"));
  const workloads = [
    { workload: "CSV 2,000 x 10,000, eps 0.2", command, work: 2000 * byTables(10_000, k, 7), target: "18" },
  ];
  const peers = [peer("sklearn_csv", source, out("peer.csv"), 0.2)];
  return compare("scikit-learn", peers, workloads, { touching: floor([source], 2000 * k * 11) });
}

/** Rows, and the same rows reduced to 512 columns. */
export function pairsToVerify(name) {
  const original = input(`${name}.npy`);
  return [original, input(`${name}-reduced.npy`, (path) => jl("reduce", original, "--k", 512, "-o", path))];
}

function verify() {
  const [plain, outlier] = [pairsToVerify("pairs"), pairsToVerify("pairs-outlier")];
  const work = ((8000 ** 2 / 2) * (2048 + 512)) / 2;
  const workloads = [
    {
      workload: "verify, 8,000 rows, 2,048 against 512",
      command: jl("verify", ...plain, "--eps", 0.4),
      work,
      target: "4",
    },
    { workload: "the same, with an outlier as the first row", command: jl("verify", ...outlier, "--eps", 0.4), work },
  ];
  return compare("NumPy Gram", everyNumpy("numpy_gram", ...plain, 0.4), workloads, { touching: floor(plain, 0) });
}

function learned() {
  const command = jl("fit", input("fashion-all.npy"), "--eps", 0.2, "--method", "learned");
  return compare("WebAssembly", [], [{ workload: "`fit --method learned`, 10,000 images", command, target: "2" }], {
    runs: 1,
  });
}

export const ON_EACH_ENGINE = { npy, embeddings, csv, verify, learned };
