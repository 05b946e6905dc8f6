import { describe, expect, test } from "vitest";
import * as library from "../../src/index.js";
import { normalRows, range, unflatten } from "../support/data.js";
import { scratch } from "../support/scratch.js";

const { JlError, createProjection, createProjector, loadProjection, reduce, saveProjection, verify } = library;
const projection = createProjection({ d: 40, k: 8, seed: 3 });
const rows = normalRows(5000, 40);

async function collect(stream) {
  const found = [];
  for await (const row of stream) found.push(Array.from(row));
  return found;
}

test("the exports are these, for ever", () => {
  const names =
    "JlError createProjection createProjector fit invert loadProjection recall redraw reduce saveProjection targetDimension verify";
  expect(Object.keys(library).sort()).toEqual(names.split(" "));
});

test("a row, a block and a stream give the same numbers, and so does a saved copy", async () => {
  const path = scratch().path("p.json");
  await saveProjection(path, projection);
  const projector = await createProjector(await loadProjection(path));
  const expected = unflatten(await (await createProjector(projection)).block(rows));
  expect(Array.from(await projector.row(rows[77]))).toEqual(expected[77]);
  expect(unflatten(await projector.block({ values: Float32Array.from(rows.flat()), d: 40 }))).toEqual(expected);
  function* reusingOneArray() {
    const shared = new Float32Array(40);
    for (const row of rows) {
      shared.set(row);
      yield shared;
    }
  }
  expect(await collect(projector.stream(reusingOneArray()))).toEqual(expected);
});

describe("a stream", () => {
  test("gives each row before the source offers the next", async () => {
    let release;
    async function* source() {
      for (const row of rows.slice(0, 3)) {
        const released = new Promise((resolve) => (release = resolve));
        yield row;
        await released;
      }
    }
    let count = 0;
    for await (const row of (await createProjector(projection)).stream(source())) {
      count += row.length / 8;
      release();
    }
    expect(count).toBe(3);
  });

  test("reads only so far ahead, and closes its source when abandoned", async () => {
    const seen = { offered: 0, closed: false };
    function* endless() {
      try {
        for (;;) yield rows[seen.offered++ % 100];
      } finally {
        seen.closed = true;
      }
    }
    const stream = (await createProjector(projection, { threads: 2 })).stream(endless());
    await stream.next();
    await stream.return();
    await expect.poll(() => seen.closed).toBe(true);
    expect(seen.offered).toBeLessThan(30_000);
  });

  test("passes on its source's error after the rows before it", async () => {
    async function* failing() {
      yield* rows.slice(0, 2);
      throw new Error("the source failed");
    }
    const stream = (await createProjector(projection)).stream(failing());
    for (const row of await Promise.all(range(2, () => stream.next()))) expect(row.done).toBe(false);
    await expect(stream.next()).rejects.toThrow("the source failed");
  });
});

test.each([
  ["usage", () => createProjection({ d: 10 }), /give --k, or --n/],
  ["usage", () => createProjection({ k: 3 }), /--d must be/],
  ["usage", () => createProjection({ d: 10, k: 3, density: 0.5 }), /belongs to --method very-sparse or fjlt/],
  ["usage", () => createProjector({ ...projection, k: -1 }), /--k must be/],
  ["usage", () => reduce(rows, { k: 3 }), /needs an output/],
  ["usage", () => verify(42, rows), /array of rows/],
  ["input", async () => (await createProjector(projection)).row([1, 2]), /row 1: it has 2 numbers where 40/],
  [
    "input",
    () =>
      verify(
        [
          [1, 2],
          [3, NaN],
        ],
        [[1], [2]],
      ),
    /row 2, column 2: NaN/,
  ],
  [
    "input",
    () =>
      verify(
        [
          [1, 2],
          [3, null],
        ],
        [[1], [2]],
      ),
    /other than numbers/,
  ],
  ["io", () => loadProjection("/no/such/file"), /no such file/],
])("a failure is a JlError of kind %s (%#)", async (kind, action, pattern) => {
  const error = await Promise.resolve()
    .then(action)
    .catch((thrown) => thrown);
  expect(error).toBeInstanceOf(JlError);
  expect(error).toMatchObject({ kind, message: expect.stringMatching(pattern) });
});

test("when jl itself chooses orthogonal for a long run, it offers srht, which gives the same k", () => {
  const offers = (options) => {
    const notes = [];
    const onEvent = ({ message }) => notes.push(message);
    const { k } = createProjection({ d: 1536, n: 200_000, eps: 0.22, onEvent, ...options });
    return { k, flags: notes.flatMap((note) => /--method srht.*(?= computes)/.exec(note) ?? []) };
  };
  const { k } = offers({ method: "srht" });
  expect(offers({})).toEqual({ k, flags: ["--method srht"] });
  expect(offers({ bound: "dasgupta-gupta" })).toEqual({ k, flags: ["--method srht --bound exact"] });
  // The user's own choice, a short run, few reflections, and the default method.
  for (const options of [{ method: "orthogonal" }, { n: 20_000 }, { n: 2e6, eps: 0.1 }, { eps: 0.5 }])
    expect(offers(options).flags).toEqual([]);
});
