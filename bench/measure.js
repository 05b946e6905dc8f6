// Times whole processes, taking turns so that drift in the machine falls on all alike.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

const here = fileURLToPath(new URL(".", import.meta.url));
const folder = process.env.BENCH_DATA ?? join(here, "data");
const scratch = join(folder, "out");
// The first has every peer. The others need only NumPy.
const pythons = (process.env.PYTHON ?? "/usr/bin/python3").split(delimiter);
const RUNS = Number(process.env.BENCH_RUNS ?? 5);

// The first two can pin OpenBLAS to a slow kernel. The third makes every Node process parse certificates at start.
const env = { ...process.env };
for (const name of ["OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE", "NODE_EXTRA_CA_CERTS"]) delete env[name];

export const jl = (...words) => [process.execPath, join(here, "../bin/jl.js"), ...words.map(String)];
export const pythonScript = (name, ...words) => [pythons[0], join(here, name), ...words.map(String)];
export const peer = (...words) => pythonScript("peers.py", ...words);
/** A peer that needs only NumPy, under each interpreter. */
export const everyNumpy = (...words) => pythons.map((python) => [python, ...peer(...words).slice(1)]);
/** An output path, removed before every run. */
export const out = (name) => join(scratch, name);

export function run([command, ...words], allowed = [0]) {
  const result = spawnSync(command, words, { env, encoding: "utf8" });
  if (!allowed.includes(result.status))
    throw new Error(`${[command, ...words].join(" ")}\n${result.error ?? result.stderr}`);
  return result.stdout;
}

/** The path of an input, which is made on first use. */
export function input(name, make = (path) => pythonScript("data.py", name, path)) {
  const path = join(folder, name);
  mkdirSync(scratch, { recursive: true });
  if (!existsSync(path)) {
    run(make(out(name)));
    renameSync(out(name), path);
    run(["sync"]);
  }
  return path;
}

/** A public data set that cannot be made here. It is looked for in BENCH_REAL, and its rows are skipped without it. */
export function realInput(name) {
  mkdirSync(scratch, { recursive: true });
  const path = join(process.env.BENCH_REAL ?? folder, name);
  if (existsSync(path)) return path;
  console.error(`Skipping ${name}, which is not in BENCH_REAL.`);
  return undefined;
}

export const digits = (value) => String(Number(value.toPrecision(3)));

export const cost = ({ seconds, megabytes }) => `${digits(seconds)} s, ${Math.round(megabytes)} MB`;

function once(command) {
  rmSync(scratch, { recursive: true, force: true });
  mkdirSync(scratch, { recursive: true });
  const start = performance.now();
  const stdout = run(["/usr/bin/time", "-f", "%M", "-o", out("memory"), ...command]);
  const seconds = (performance.now() - start) / 1000;
  return { seconds, megabytes: (Number(readFileSync(out("memory"), "utf8")) * 1024) / 1e6, stdout };
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The median and least times and the peak memory of each named command, after a turn that warms the page cache. */
export function race(commands, runs = RUNS) {
  const entries = Object.entries(commands);
  // A command that is run only once is too long to be run again for that.
  if (runs > 1) once(entries[0][1]);
  const turns = Array.from({ length: runs }, () => entries.map(([, command]) => once(command)));
  return Object.fromEntries(
    entries.map(([name], at) => {
      const results = turns.map((turn) => turn[at]);
      const megabytes = Math.max(...results.map((result) => result.megabytes));
      const times = results.map((result) => result.seconds);
      return [name, { seconds: median(times), least: Math.min(...times), megabytes, stdout: results[0].stdout }];
    }),
  );
}

/** The floor: reading the input's bytes, and writing as many as the output has. */
export function floor(inputs, outputBytes) {
  const read = inputs.map((path) => `dd if='${path}' of=/dev/null bs=1M status=none`).join("; ");
  return [
    "sh",
    "-c",
    `${read}; dd if=/dev/zero of='${out("floor")}' bs=1M count=${Math.ceil(outputBytes / 2 ** 20)} status=none`,
  ];
}

/** One row: `ours` against `theirs`, as how many times faster, with its target. */
export function versus(workload, results, ours, theirs, target = "") {
  const ratio = theirs ? digits(results[theirs].seconds / results[ours].seconds) : "";
  const against = theirs ? `${theirs}: ${cost(results[theirs])}` : "";
  return {
    workload,
    jl: cost(results[ours]),
    peer: against,
    "times faster": ratio,
    target,
    floor: results.floor ? `${digits(results.floor.seconds)} s` : "",
  };
}
