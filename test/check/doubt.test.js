// Most pairs are judged by an estimate. That is sound only if the true distance lies within the estimate's doubt.
import { expect, test } from "vitest";
import { RowRecord } from "../../src/kernels/generated/layout.js";
import { RowStore } from "../../src/store/row-store.js";
import { addDots, dotsBytes } from "../../src/store/stand-ins.js";
import { generator, normalRows, range, table } from "../support/data.js";
import { held } from "../support/held.js";
import { engine } from "../support/reading.js";

/** The exact squared distance, its estimate and its doubt, for all pairs of the rows, which must fit one tile. */
async function estimates(rows, storage) {
  const arena = engine.arena();
  const store = new RowStore(engine, { width: rows[0].length, storage }, 2 ** 30);
  await store.append(held(rows, storage, arena));
  await store.finish();
  const { stride } = store;
  const tile = store.load(store.tiles[0], arena);
  const [dots, target] = [arena.take(dotsBytes(stride)), arena.take(16)];
  await engine.runNow((job) => addDots(job, store, { left: tile, right: tile, upper: false }, dots));
  const pairs = [];
  for (let i = 0; i < rows.length; i++) {
    for (let j = 0; j < i; j++) {
      const [first, second] = [i, j].map((row) => tile.pointer + row * RowRecord.bytes);
      engine.kernels.estimateDistance({
        first,
        second,
        dot: engine.heap.u32(dots, stride ** 2)[i * stride + j] | 0,
        target,
      });
      const [estimate, doubt] = engine.heap.f64(target, 2);
      const exact = rows[i].reduce((total, value, at) => total + (value - rows[j][at]) ** 2, 0);
      pairs.push({ exact, estimate, doubt });
    }
  }
  arena.release();
  store.release();
  return pairs;
}

const largest = (values) => values.reduce((most, value) => Math.max(most, value));

async function worstShareOfDoubt(rows, storage) {
  return largest(
    (await estimates(rows, storage)).map(({ exact, estimate, doubt }) => Math.abs(exact - estimate) / doubt),
  );
}

// In two dimensions a rounding error often lies along the pair's own difference, where it does the most harm.
test.each([
  ["in two columns", () => normalRows(256, 2)],
  ["with each column repeated", () => normalRows(256, 2).map((row) => range(64, (at) => row[at % 2]))],
])("on rank-2 rows %s the bound holds, and has little to spare", async (_, rows) => {
  for (const storage of ["float32", "float64"]) {
    const share = await worstShareOfDoubt(rows(), storage);
    expect(share).toBeLessThanOrEqual(1);
    expect(share).toBeGreaterThan(0.9);
  }
});

test.each([1e5, 1e7, 1e9])(
  "on sparse rows with a common column of %d the bound holds, and the estimates stay sharp",
  async (common) => {
    const uniform = generator(4);
    const rows = table(200, 40, (_, column) => (column === 0 ? common + uniform() : uniform() < 0.1 ? uniform() : 0));
    const share = await worstShareOfDoubt(rows, "sparse");
    expect(share).toBeLessThanOrEqual(1);
    expect(share).toBeGreaterThan(0.1);
    const shares = (await estimates(rows, "sparse")).map(({ exact, doubt }) => doubt / exact);
    expect(shares.filter((part) => part > 1e-3).length).toBeLessThan(shares.length / 100);
  },
);

// A pair in much doubt is measured exactly, which takes many times as long.
test.each([[[0]], [[0, 8, 17, 34, 51]]])(
  "outliers in rows %j leave the estimates of other pairs sharp",
  async (outliers) => {
    const rows = normalRows(256, 51).map((row, i) =>
      row.map((value) => 100 + value * (outliers.includes(i) ? 10 ** (6 - i / 10) : 1)),
    );
    const shares = (await estimates(rows, "float64")).map(({ exact, doubt }) => doubt / exact);
    expect(largest(shares)).toBeLessThan(1e-3);
  },
);
