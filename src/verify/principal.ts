// Principal directions by randomized subspace iteration. No d x d matrix is formed.
import { usageError } from "../errors.js";
import type { Engine } from "../kernels/engine.js";
import type { Arena } from "../kernels/heap.js";
import { FREE_WORKSPACE } from "../limits.js";
import { roundUp, runs } from "../numbers.js";
import type { RunContext } from "../pipeline/context.js";
import { byteSize, plural } from "../wording.js";
import type { RowStore } from "./store.js";

const ITERATIONS = 3;
const OVERSAMPLING = 8;
const MOST_SWEEPS = 30;
/** Beyond this, or the width if that is more, further rows hardly move the directions. */
const ENOUGH_ROWS = 8192;

/** A float64 matrix whose sides are padded with zeros to multiples of 4. */
class Matrix {
  readonly pointer: number;
  readonly values: Float64Array;
  readonly rows: number;
  readonly columns: number;

  constructor(arena: Arena, rows: number, columns: number) {
    this.rows = roundUp(rows, 4);
    this.columns = roundUp(columns, 4);
    this.pointer = arena.zeroed(8 * this.rows * this.columns);
    this.values = arena.heap.f64(this.pointer, this.rows * this.columns);
  }

  row(index: number): Float64Array {
    return this.values.subarray(index * this.columns, (index + 1) * this.columns);
  }
}

/** target = left * right, or left's transpose * right. */
async function multiply(
  engine: Engine,
  left: Matrix,
  transposed: boolean,
  right: Matrix,
  target: Matrix,
): Promise<void> {
  const [rowStride, depthStride] = transposed ? [8, 8 * left.columns] : [8 * left.columns, 8];
  target.values.fill(0);
  await engine.runEach([...runs(target.rows, 32)], (job, { first, count }) => {
    const into = target.pointer + 8 * first * target.columns;
    job.call(
      "addProduct",
      left.pointer + first * rowStride,
      rowStride,
      depthStride,
      right.pointer,
      into,
      count,
      right.rows,
      right.columns,
    );
  });
}

export function evenlySpaced(count: number, total: number): number[] {
  return Array.from({ length: count }, (_, at) => Math.floor((at * total) / count));
}

export class PrincipalFinder {
  /** The most directions that the rows span and that memory allows. */
  readonly most: number;
  private readonly data: Matrix;
  private readonly rows: number;
  private readonly width: number;

  /** Distances ignore the mean, so it is removed; inner products do not. */
  constructor(
    private readonly context: RunContext,
    store: RowStore,
    centred: boolean,
  ) {
    const { engine, memory } = context;
    const { width } = store.shape;
    const room = Math.max(memory, FREE_WORKSPACE);
    const fitting = Math.floor(room / 4 / (8 * width));
    if (fitting < Math.min(store.count, 16)) {
      throw usageError(
        `principal directions of ${plural(width, "column")} do not fit in ${byteSize(room)}. Raise --memory, or use --method sparse.`,
      );
    }
    this.width = width;
    this.rows = Math.min(store.count, Math.max(ENOUGH_ROWS, width), fitting);
    this.most = Math.max(1, Math.min(this.rows - Number(centred), width, Math.ceil(fitting / 2)));
    this.data = new Matrix(engine.arena(), this.rows, width);
    evenlySpaced(this.rows, store.count).forEach((row, at) => {
      const block = store.gather([row]);
      if (block.storage === "sparse") {
        const { offsets, entries } = engine.heap.sparse(block);
        for (let entry = 0; entry < offsets[1]; entry++)
          this.data.row(at)[entries.column(entry)] = entries.value(entry);
      } else this.data.row(at).set(engine.heap.dense(block));
      block.arena.release();
    });
    this.normalize(centred);
  }

  /** The top `count` directions, end to end. Those past the rank of the rows are zero. */
  async top(count: number): Promise<Float32Array> {
    const { engine } = this.context;
    const { data, rows, width } = this;
    const arena = engine.arena();
    const size = Math.min(count + OVERSAMPLING, rows, width);
    const [basis, flipped, scores] = [
      new Matrix(arena, size, width),
      new Matrix(arena, width, size),
      new Matrix(arena, rows, size),
    ];
    const orthonormalizeAndScore = async (): Promise<void> => {
      await engine.run(engine.job().call("orthonormalize", basis.pointer, basis.rows, basis.columns));
      engine.kernels.transposeValues(basis.pointer, 8 * basis.columns, 8, basis.columns, basis.rows, flipped.pointer);
      await multiply(engine, data, false, flipped, scores);
    };

    // A basis as large as the rows or the columns spans everything from the start.
    if (size === rows) basis.values.set(data.values);
    else if (size === width) for (let at = 0; at < size; at++) basis.row(at)[at] = 1;
    else {
      const bits = arena.take(scores.values.length / 8 + 16);
      engine.kernels.drawSigns(0, 0, 0, 0, scores.values.length, 0, 0, 1, bits, scores.pointer, true);
      for (let round = 0; round < ITERATIONS; round++) {
        await multiply(engine, scores, true, data, basis);
        await orthonormalizeAndScore();
      }
      await multiply(engine, scores, true, data, basis);
    }
    await orthonormalizeAndScore();

    const turned = new Matrix(arena, size, width);
    await multiply(engine, await this.eigenvectors(arena, scores), false, basis, turned);
    const directions = new Float32Array(count * width);
    for (let at = 0; at < Math.min(count, size); at++) directions.set(turned.row(at).subarray(0, width), at * width);
    arena.release();
    return directions;
  }

  /** The eigenvectors of the scores' Gram matrix, as rows, largest eigenvalue first. */
  private async eigenvectors(arena: Arena, scores: Matrix): Promise<Matrix> {
    const { engine } = this.context;
    const size = scores.columns;
    const [gram, joined] = [new Matrix(arena, size, size), new Matrix(arena, size, 2 * size)];
    await multiply(engine, scores, true, scores, gram);
    for (let at = 0; at < size; at++) {
      joined.row(at).set(gram.row(at));
      joined.row(at)[size + at] = 1;
    }
    const lengths = arena.take(8 * size);
    for (let sweep = 0, rotations = 1; sweep < MOST_SWEEPS && rotations > 0; sweep++) {
      [rotations] = await engine.run(engine.job().call("diagonalize", joined.pointer, size, lengths));
    }
    const strengths = engine.heap.f64(lengths, size);
    [...strengths.keys()]
      .sort((a, b) => strengths[b] - strengths[a])
      .forEach((from, to) => gram.row(to).set(joined.row(from).subarray(size)));
    return gram;
  }

  /** Also scales the values to at most 1, since their eighth powers must stay in range. */
  private normalize(centred: boolean): void {
    const { rows, width } = this;
    const { values, columns } = this.data;
    const means = new Float64Array(width);
    let largest = 0;
    for (let row = 0; centred && row < rows; row++) {
      for (let column = 0; column < width; column++) means[column] += values[row * columns + column] / rows;
    }
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < width; column++)
        largest = Math.max(largest, Math.abs((values[row * columns + column] -= means[column])));
    }
    for (let at = 0; largest > 0 && at < values.length; at++) values[at] /= largest;
  }
}
