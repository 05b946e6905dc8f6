// The table of cases, and Arrow's and Parquet's own types, as pyarrow, polars and pandas write them.
import { expect, test } from "vitest";
import { reduce } from "../../src/index.js";
import { CASES, checkReadings } from "../support/column-cases.js";
import { python } from "../support/python.js";
import { read } from "../support/reading.js";
import { jsonLines } from "../support/renderings.js";
import { scratch } from "../support/scratch.js";

const WRITE_CASES = `
import glob, pandas as pd, polars as pl, pyarrow as pa, pyarrow.feather as feather, pyarrow.parquet as pq
for source in glob.glob("*.jsonl"):
    case, records = source[:-6], [json.loads(line) for line in open(source)]
    table, lazy, frame = pa.Table.from_pylist(records), pl.DataFrame(records), pd.DataFrame(records)
    pq.write_table(table, f"{case}-pyarrow.parquet", row_group_size=3)
    feather.write_feather(table, f"{case}-pyarrow.arrow", chunksize=1)
    lazy.write_parquet(f"{case}-polars.parquet")
    lazy.write_ipc(f"{case}-polars.arrow")
    lazy.write_ndjson(f"{case}-polars.ndjson")
    frame.to_parquet(f"{case}-pandas.parquet")
    frame.to_feather(f"{case}-pandas.arrow")
    frame.to_json(f"{case}-pandas.json", orient="records")
    frame.to_csv(f"{case}-pandas.csv", index=False)
`;
const WRITTEN = ["pyarrow", "polars", "pandas"].flatMap((writer) => [`${writer}.parquet`, `${writer}.arrow`]);

test("every case is read alike, whichever program wrote it in whichever format", async () => {
  const cases = Object.values(CASES);
  const here = scratch(Object.fromEntries(cases.map(({ records }, at) => [`${at}.jsonl`, jsonLines(records)])));
  python(here, WRITE_CASES);
  for (const [at, { readings, flat }] of cases.entries())
    for (const name of [...WRITTEN, "polars.ndjson", "pandas.json", ...(flat ? ["pandas.csv"] : [])])
      await checkReadings(here.path(`${at}-${name}`), readings);
});

const WRITE_TYPES = `
from decimal import Decimal
import pandas as pd, pyarrow as pa, pyarrow.feather as feather, pyarrow.parquet as pq
rows = (np.arange(24, dtype="f4").reshape(3, 8) * 0.375 + 0.0625)
side = {"page": [3, 1, 2]}
frame = pd.DataFrame(rows).rename(columns=str)
fixed = pa.list_(pa.list_(pa.float16(), 4), 2)
tables = {
    "decimals": pa.table({str(at): [Decimal(float(x)) for x in rows[:, at]] for at in range(8)}),
    "decimal-lists": pa.table({**side, "v": [[Decimal(float(x)) for x in row] for row in rows]}),
    "bytes": pa.table({**side, "v": [row.tobytes() for row in rows]}),
    "fixed-bytes": pa.table({**side, "v": pa.array([row.tobytes() for row in rows], pa.binary(32))}),
    "categories": pa.table({**side, "v": pa.array([str(row.tolist()) for row in rows]).dictionary_encode()}),
    "fixed-lists": pa.table({**side, "v": pa.array([list(map(list, row.astype("f2").reshape(2, 4))) for row in rows], fixed)}),
    "index": pa.Table.from_pandas(frame.set_axis(pd.Index([3, 1, 2], name="page"))),
    "range": pa.Table.from_pandas(frame.set_axis(pd.RangeIndex(3, 0, -1, name="page"))),
    "weights": pa.table({**side, "w": pa.array([[(f"w{at + i}", 0.5) for i in range(5)] for at in range(3)], pa.map_(pa.string(), pa.float32()))}),
    "unnamed": pa.table({"": ["a", "b", "c"], "m": [{"": 1, "in": [{"": 2}]}] * 3, "v": rows.tolist()}),
}
for name, table in tables.items():
    pq.write_table(table, f"{name}.parquet")
    feather.write_feather(table, f"{name}.arrow", chunksize=2)
pd.DataFrame({**side, "v": [row.tobytes() for row in rows]}).to_csv("bytes.csv", index=False)
print(json.dumps(rows.tolist()))
`;

test("types that JSON lacks are read alike from Parquet and Arrow", async () => {
  const here = scratch();
  const rows = python(here, WRITE_TYPES);
  const near = rows.map((row) => row.map((value) => expect.closeTo(value, 12)));
  await checkReadings(here.path("bytes.csv"), [[{}, { rows, carried: ["page"] }]]);
  for (const format of ["parquet", "arrow"]) {
    const path = (name) => here.path(`${name}.${format}`);
    await checkReadings(path("decimals"), [[{}, { rows: near, carried: [] }]]);
    for (const name of ["decimal-lists", "bytes", "fixed-bytes", "categories", "fixed-lists", "index", "range"])
      await checkReadings(path(name), [[{}, { rows: near, carried: ["page"] }]]);
    expect((await read(path("range"))).carried).toEqual([[3], [2], [1]]);
    await checkReadings(path("index"), [[{ select: ["page"] }, { rows: [[3], [1], [2]] }]]);
    await checkReadings(path("weights"), [
      [{}, { refused: /word weights.*--(keep|drop) w/ }],
      [{ drop: ["w"] }, { rows: [[3], [1], [2]] }],
    ]);
    await reduce(path("unnamed"), { k: 2, output: here.path("out.jsonl") });
    expect(JSON.parse(here.text("out.jsonl").split("\n")[0])).toMatchObject({
      index: "a",
      m: { "": 1, in: [{ "": 2 }] },
    });
  }
});

test("durations are carried, unless a flag or an earlier projection takes them for data", () => {
  const here = scratch();
  python(
    here,
    `import pandas as pd
frame = pd.DataFrame(np.eye(3), columns=list("abc")).assign(span=pd.to_timedelta([5, 1, 2], unit="s").as_unit("s"))
frame.to_parquet("t.parquet")
frame.to_feather("t.arrow")
frame.astype({"span": "int64"}).to_parquet("plain.parquet")
import polars as pl, pyarrow as pa, pyarrow.parquet as pq
pq.write_table(pa.table(frame).replace_schema_metadata(), "pyarrow.parquet")
pl.from_pandas(frame).write_parquet("polars.parquet")
print("{}")`,
  );
  for (const name of ["t.parquet", "t.arrow", "pyarrow.parquet"])
    expect(here.ok(`reduce ${name} -k 1`).stdout).toMatch(/^span,rp0\n5,.*\n1,.*\n2,/);
  expect(here.ok("reduce polars.parquet -k 1").stdout).toMatch(/^span,rp0\n5000,.*\n1000,.*\n2000,/);
  const { stdout } = here.ok("reduce plain.parquet -k 2 --save p.json");
  expect(here.ok("reduce t.parquet -k 2 --select a,b,c,span").stdout).toBe(stdout);
  const again = here.ok("reduce t.parquet --projection p.json");
  expect([again.stdout, again.stderr]).toEqual([stdout, expect.stringContaining("to fit the projection")]);
});
