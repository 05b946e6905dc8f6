// Runs a build's binary, and notes what it offers. Between them the runs give every choice and alias released.
import { execFile } from "node:child_process";
import { copyFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { csv, normalRows, npy, svmlight } from "../support/data.js";
import { fixture } from "../support/scratch.js";
import { listedInHelp, shape } from "./facts.js";

const rows = normalRows(12, 24);
const header = ["id", ...rows[0].map((_, column) => `x${column}`)];
const named = rows.map((row, at) => [`row${at}`, ...row]);

const FILES = {
  "in.csv": csv([header, ...named]),
  "gaps.csv": csv([header, ...named.with(3, named[3].with(5, "NA"))]),
  "commas.csv": csv(rows, ";").replaceAll(".", ","),
  "spaces.txt": csv(rows, " "),
  "words.txt": csv(named, " "),
  "in.svm": svmlight(rows),
  "zero.svm": svmlight(rows, 0),
  "in.npy": npy(rows),
  "same.csv": "1,2\n1,2\n",
  "apart.csv": "1\n2\n",
  "ragged.csv": "1,2\n3,4\n5\n",
  "many.npy": npy(normalRows(60, 24)),
  "queries.npy": npy(normalRows(5, 24, 2)),
  "reversed.csv": csv([header, ...named.toReversed()]),
  "zeros.csv": csv([...rows, rows[0].map(() => 0)]),
  "counted.csv": csv(rows.map((row, at) => [1000 * at, ...row])),
  "counts.csv": csv([header, ...named.map(([id, ...row]) => [id, ...row.map((value) => Math.round(value ** 2))])]),
  "in.json": JSON.stringify(rows),
  "in.mtx": "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 1\n2 2 3\n",
};

const COMMANDS = "dims reduce verify fit plan matrix info recall invert export completion".split(" ");
const HELP = [["--help"], ...COMMANDS.map((name) => [`${name} --help`])];

/** The lines of a group run in order, since each may read what an earlier one wrote. */
const GROUPS = [
  ...HELP,
  [
    "dims --n 1e6 --eps 0.1 --d 100_000 --delta 0.01 --bound dasgupta-gupta --metric squared --json",
    "dims --n 1000 --k 4000 --bound 8ln --metric distance --json",
    "dims --eps 0.2 --k 4000 --bound 24ln --metric dot --json",
    "dims --n 1000 --eps 0.6 --d 1536 --delta 0.01 --bound tail4 --all --json",
    "dims --n 1000 --k 4000 --bound tail5 --all --json",
    "dims --eps 0.2 --k 4000 --bound exact --all --json",
  ],
  [
    "reduce in.csv --k 4 --method rademacher --dtype float32 --to csv -o csv.out --missing error --save 1.json",
    "info csv.out --from csv --delimiter comma --decimal point --header --json",
    "verify in.csv csv.out --projection 1.json --eps 0.1 --pairs all --neighbors 2 --json",
    "verify in.csv csv.out --eps 0.1 --shard 1/1 --json",
    "verify in.csv csv.out --eps 0.1 --pairs 2e1 --json",
  ],
  [
    "reduce gaps.csv --k 4 --method gaussian --dtype float64 --to txt -o txt.out --missing mean --save 2.json",
    "info txt.out --from txt --delimiter , --decimal . --encoding utf-8 --json",
  ],
  [
    "reduce gaps.csv --k 4 --method orthogonal --to tsv -o tsv.out --missing zero --keep id --drop 2-3,x5 --save 3.json",
    "info tsv.out --from tsv --delimiter tab --json",
    "plan tsv.out --k 2 --delimiter \\t --method tensor --shape 2,2 --factors",
  ],
  [
    "reduce gaps.csv --k 4 --method achlioptas --to jsonl -o jsonl.out --missing skip --memory 256M",
    "info jsonl.out --from jsonl --memory 1GiB --json",
  ],
  [
    "reduce zero.svm --from svm --zero-based --k 4 --method sparse --nonzeros 2 --to ndjson -o ndjson.out --save 4.json",
    "info ndjson.out --from ndjson --json",
  ],
  [
    "reduce in.svm --from libsvm --k 4 --method very-sparse --density 0.5 --to parquet -o parquet.out --save 5.json",
    "info parquet.out --from parquet --json",
  ],
  [
    "reduce words.txt --from glove --k 4 --method fjlt --to fvecs -o fvecs.out --labels ids.csv",
    "info fvecs.out --from fvecs --json",
  ],
  [
    "matrix --d 24 --k 4 --method tensor --shape 4x6 --to npy -o npy.out --save 6.json",
    "info npy.out --from npy --json",
  ],
  [
    "info in.svm --from svmlight --json",
    "info csr.npz --from npz --json",
    "info words.txt --from vec --json",
    "info commas.csv --delimiter semicolon --decimal comma --no-header --json",
    "info commas.csv --delimiter ; --decimal , --json",
    "info spaces.txt --delimiter space --json",
    "plan words.txt --from fasttext --k 4 --method srht",
  ],
  [
    "reduce in.npy --verify --k 200 --eps 0.9 -o checked.npy --json --log-json --verbose",
    "verify in.csv --k 8 --eps 0.2 --max-attempts 2 --json --log-json",
    "verify same.csv apart.csv --json",
    "verify same.csv same.csv --json",
    "fit in.csv --eps 0.5 --method hybrid --holdout 0.25 --json",
    "fit in.npy --eps 0.5 --method pca --save 7.json --json",
  ],
  ["reduce ragged.csv --k 1", "reduce absent.csv --k 1 --log-json", "dims --no-such-flag", "--version"],
  [
    "reduce many.npy --k 50% --metric cosine --quantize int8 --engine wasm -o int8.npy --save 8.json",
    "recall many.npy int8.npy --projection 8.json --queries queries.npy --rescore 20 --at-least 0.1 --json",
    "recall many.npy int8.npy --metric dot --neighbors 3 --sample 9 --seed 1 --at-least 1 --json",
    "verify many.npy int8.npy --projection 8.json --quantize int8 --json",
    "invert int8.npy --projection 8.json --dtype float64 --precision 4 --engine auto -o back.csv",
    "matrix --projection 8.json -o matrix.npy",
  ],
  [
    "fit many.npy --for neighbours --k 16 --quantize bit --sample 9 -o bit.npy --save 9.json --json",
    "recall many.npy bit.npy --quantize bit --json",
    "fit many.npy --for neighbors --recall 0.5 --neighbors 3 --method pca --json",
    "fit many.npy --recall 1 --quantize bit --max-attempts 1 --json",
    "fit in.npy --for pairs --eps 0.5 --method learned --max-attempts 3 --save 10.json --json",
    "fit in.npy --k 6 --max-attempts 3 --json",
  ],
  [
    "reduce in.csv --k 4 --quantize float16 --as-list --quote --no-transpose -o list.csv --save 11.json",
    "verify in.csv reversed.csv --metric dot --json",
    "recall in.csv reversed.csv --json",
    "verify zeros.csv zeros.csv --metric cosine --json",
    "verify counted.csv counted.csv --json",
    "recall counted.csv counted.csv --json",
    "fit counted.csv --for neighbors --k 2 --neighbors 2 --json",
  ],
  [
    "verify many.npy --k 4 --eps 0.1 --json",
    "verify in.npy --k 40 --eps 0.9 --pairs 20 --json",
    "verify many.npy --k 4 --eps 0.7 --max-attempts 2 --json",
    "verify in.npy --k 24 --eps 0.01 --method orthogonal --precision 1 --max-attempts 9 --json",
    "plan in.csv --transpose --no-quote --drop x3 --k 4 --quantize int8",
    "info in.csv --transpose --json",
    "info in.json --from json --json",
    "info in.mtx --from mtx --json",
    "dims --n 1000 --eps 0.2 --metric cosine --json",
  ],
  [
    "reduce counts.csv --prepare total=100,log1p,tfidf,unit,center,standardize --k 4 --to h5ad -o h5ad.out --save 12.json",
    "info h5ad.out --from h5ad --json",
    "verify counts.csv h5ad.out --projection 12.json --json",
    "recall counts.csv h5ad.out --projection 12.json --json",
    "export 12.json --to onnx -o onnx.out",
    "fit counts.csv --prepare log1p --for variance --k 3 --quantize int8 --save 13.json --json",
    "fit in.npy --variance 0.5 --save 14.json --json",
    "export 14.json --to sentence-transformers -o modules",
  ],
  [
    "fit many.npy --bytes 4 --metric cosine --quantize int4 --queries queries.npy --rescore 20 -o int4.npy --save 15.json --json",
    "recall many.npy int4.npy --projection 15.json --json",
    "fit many.npy --bytes 4,8 --json",
    "reduce in.csv --select x1-x9 --k 4 --no-escape-formulas --save 16.json",
    "info spaces.txt --skip-lines 1 --json",
    "dims --n 1000 --eps 30% --metric euclidean -d 5000 --json",
    "plan in.npy --k 4 --metric l2 -o plan.out",
  ],
  ["completion bash", "completion zsh", "completion fish"],
];

function run(binary, words, folder) {
  return new Promise((resolve) => {
    const finish = (error, stdout, stderr) => resolve({ status: error ? error.code : 0, stdout, stderr });
    execFile(process.execPath, [binary, ...words], { cwd: folder }, finish).stdin.end();
  });
}

async function observe(binary, line, folder) {
  const words = line.split(" ");
  const { status, stdout, stderr } = await run(binary, words, folder);
  const facts = [`exit status ${status}`];
  if (words.includes("--help")) return [...facts, ...listedInHelp(stdout)];
  if (stdout && (words.includes("--json") || words[0] === "plan")) facts.push(...shape(JSON.parse(stdout), "stdout"));
  if (stderr && words.includes("--log-json")) {
    const entries = stderr.trimEnd().split("\n");
    facts.push(...entries.map((text) => JSON.parse(text)).flatMap((entry) => shape(entry, `log${entry.level}`)));
  }
  const saved = words.includes("--save") && join(folder, words[words.indexOf("--save") + 1]);
  if (saved && existsSync(saved)) facts.push(...shape(JSON.parse(readFileSync(saved, "utf8")), "saved"));
  return facts;
}

/** The facts of each command line. `folder` is an empty one to work in. */
export async function commandLineOffers(root, folder) {
  for (const [name, contents] of Object.entries(FILES)) writeFileSync(join(folder, name), contents);
  copyFileSync(fixture("arrays/csr.npz"), join(folder, "csr.npz"));
  const observeGroup = async (lines) => {
    const found = [];
    for (const line of lines) found.push([`jl ${line}`, await observe(join(root, "bin/jl.js"), line, folder)]);
    return found;
  };
  return Object.fromEntries((await Promise.all(GROUPS.map(observeGroup))).flat());
}
