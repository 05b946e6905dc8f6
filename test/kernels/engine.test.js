import { expect, test } from "vitest";
import { Heap } from "../../src/kernels/heap.js";
import { inOrder } from "../../src/ordered.js";
import { generator, range } from "../support/data.js";
import { engine } from "../support/reading.js";
import { philox } from "../support/twin.js";

test.each([
  [0, "6627e8d5 e169c58d bc57ac4c 9b00dbd8"],
  [0xffffffff, "408f276d 41c83b0e a20bc7c6 6d5451fd"],
])("Philox gives Random123's known answer for words of %i", (word, expected) => {
  const block = engine.arena().take(16);
  engine.kernels.philoxBlock(word, word, word, word, word, word, block);
  for (const words of [[...engine.heap.u32(block, 4)], philox([word, word], [word, word, word, word])]) {
    expect(words.map((value) => value.toString(16)).join(" ")).toBe(expected);
  }
});

test("allocations never overlap, and freed memory joins up again", () => {
  const [heap, uniform, live] = [new Heap(), generator(3), []];
  const first = heap.allocate(1);
  heap.free(first);
  for (let step = 0; step < 3000; step++) {
    if (live.length && uniform() < 0.48) heap.free(live.splice(Math.floor(uniform() * live.length), 1)[0].start);
    else {
      const bytes = Math.floor(uniform() * 1e5);
      const start = heap.allocate(bytes);
      expect(live.filter((other) => start < other.end && other.start < start + bytes)).toEqual([]);
      live.push({ start, end: start + bytes });
    }
  }
  for (const { start } of live) heap.free(start);
  expect(heap.allocate(1e8)).toBe(first);
  expect(() => heap.allocate(2 ** 32)).toThrow(/working memory/);
});

test("inOrder keeps the order, stays within its limit, and puts an error in its place", async () => {
  const uniform = generator(5);
  const results = [];
  let furthestAhead = 0;
  async function* source() {
    yield* range(30);
    throw new Error("the source failed");
  }
  const work = (item) => {
    furthestAhead = Math.max(furthestAhead, item + 1 - results.length);
    return new Promise((resolve) => setTimeout(resolve, 5 * uniform(), item));
  };
  const consume = async () => {
    for await (const result of inOrder(source(), 4, work)) results.push(result);
  };
  await expect(consume()).rejects.toThrow("the source failed");
  expect(results).toEqual(range(30));
  expect(furthestAhead).toBe(4);
});
