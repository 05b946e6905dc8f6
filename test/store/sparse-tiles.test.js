import { describe, expect, test } from "vitest";
import { Reporter } from "../../src/base/events.js";
import { RowRecord } from "../../src/kernels/generated/layout.js";
import { Matrix } from "../../src/runtime/matrix.js";
import { SparseRows } from "../../src/runtime/rows.js";
import { TrainingRows } from "../../src/search/training-rows.js";
import { RowStore } from "../../src/store/row-store.js";
import { addDots, dotsBytes } from "../../src/store/stand-ins.js";
import { ThreadedEngine } from "../../src/threads/threaded-engine.js";
import { expectClose, generator, range, table } from "../support/data.js";
import { NATIVE_SETS, onEngine } from "../support/engines.js";
import { rowsOf } from "../support/reading.js";

function drawn(count, width, filled) {
  const uniform = generator(count);
  return table(count, width, (row, column) => (row !== 3 && uniform() < filled(column) ? uniform() - 0.3 : 0));
}

/** Stores the rows with their columns `apart`, and lets `use` have the store. */
function withRows(set, rows, { apart = 1, memory = 2 ** 26, tileRows, ...form }, use) {
  return onEngine(set, async (name) => {
    const engine = new ThreadedEngine(1, new Reporter(), name);
    const arena = engine.arena();
    const width = rows[0].length * apart;
    const given = SparseRows.allocate(arena, { count: rows.length, width }, rows.length * rows[0].length);
    for (const [at, row] of rows.entries())
      given.setRow(
        at,
        row.flatMap((value, column) => (value ? column * apart : [])),
        row.filter(Boolean),
      );
    const store = new RowStore(engine, { width, storage: "sparse", ...form }, memory, tileRows);
    await store.append(given);
    await use(await store.finish(), arena);
    store.release();
    await engine.close();
  });
}

const dot = (u, v) => u.reduce((total, value, at) => total + value * v[at], 0);

describe.each(["wasm", ...NATIVE_SETS])("on %s", (set) => {
  test.each([
    ["crowded columns", 130, () => 0.7, 1],
    ["crowded columns that fill several panels", 2000, () => 0.15, 1],
    ["columns that few rows share", 130, () => 0.02, 1],
    ["columns of both kinds", 1700, (column) => (column % 2 ? 0.04 : 0.4), 1],
    ["columns of three digits", 130, () => 0.3, 33_333],
  ])(
    "distances between sparse tiles with %s are estimated closely, and within their doubt",
    (_, width, filled, apart) => {
      const rows = drawn(107, width, filled);
      return withRows(set, rows, { apart, tileRows: 70 }, async (store, arena) => {
        const { engine, stride } = store;
        const [dots, target] = [arena.take(dotsBytes(stride)), arena.take(16)];
        for (const tiles of [store.tiles, store.tiles.toReversed()]) {
          const [left, right] = tiles.map((tile) => store.load(tile, arena));
          await engine.runNow((job) => addDots(job, store, { left, right, upper: false }, dots));
          const [found, [a, b]] = [engine.heap.u32(dots, stride ** 2), tiles];
          const wrong = table(a.count, b.count, (i, j) => {
            const [first, second] = [left.pointer + i * RowRecord.bytes, right.pointer + j * RowRecord.bytes];
            engine.kernels.estimateDistance({ first, second, dot: found[i * stride + j] | 0, target });
            const [estimate, doubt] = engine.heap.f64(target, 2);
            const exact = rows[a.first + i].reduce(
              (total, value, at) => total + (value - rows[b.first + j][at]) ** 2,
              0,
            );
            return Math.abs(estimate - exact) <= doubt && doubt <= 1e-3 * exact + 1e-200
              ? []
              : { i, j, estimate, exact, doubt };
          });
          expect(wrong.flat(2)).toEqual([]);
        }
      });
    },
  );

  test.each([
    ["in memory", 2 ** 26],
    ["on disk", 0],
  ])("narrow rows %s come back in float32, and multiply as wide ones do", async (_, memory) => {
    const rows = drawn(60, 90, () => 0.6);
    const products = [];
    for (const narrow of [false, true]) {
      await withRows(set, rows, { plain: true, narrow, memory, tileRows: 16 }, async (store, arena) => {
        const expected = narrow ? rows.map((row) => row.map(Math.fround)) : rows;
        expect(rowsOf(store.gather(range(60), arena))).toEqual(expected);
        const training = new TrainingRows(store, arena, "float32", false, 2 ** 20);
        const [vectors, image] = range(2, () => new Matrix(store.engine, arena, 90, 20));
        vectors.row(7)[19] = 1;
        await training.multiplyBoth(vectors, image);
        products.push(range(90, (column) => image.row(column)[19] / training.scale ** 2));
      });
    }
    const columnOf = (at) => rows.map((row) => row[at]);
    expectClose([products[0]], [range(90, (at) => dot(columnOf(at), columnOf(7)))], 1e-5);
    expect(products[1]).toEqual(products[0]);
  });
});
