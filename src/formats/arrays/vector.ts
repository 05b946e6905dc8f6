import { inputError } from "../../errors.js";
import type { Engine } from "../../kernels/engine.js";
import type { Input } from "../io/input.js";
import type { Reader } from "../io/readers.js";
import { truncated } from "../table.js";
import { checkNumeric, readNpyHeader, type NpyHeader } from "./npy-header.js";

/** An NPY array of one axis, read a piece at a time. */
export class Vector {
  private constructor(
    private readonly engine: Engine,
    private readonly input: Input,
    readonly header: NpyHeader,
  ) {}

  static async open(engine: Engine, input: Input): Promise<Vector> {
    const header = await readNpyHeader(input);
    checkNumeric(input.name, header.type);
    if (header.shape.length !== 1)
      throw inputError(input.name, "the array should have one axis. Save the matrix again with save_npz.");
    return new Vector(engine, input, header);
  }

  get length(): number {
    return this.header.shape[0];
  }

  /** A function that gives the next values, from `first` on. */
  async from(first: number): Promise<(count: number) => Promise<Float64Array>> {
    const reader = await this.input.reader(this.header.offset + first * this.header.type.size);
    let left = this.length - first;
    return async (count) => {
      const values = await this.read(reader, count);
      // Reading past the last value makes the archive check its sum.
      if ((left -= count) === 0) await reader.fill(Buffer.alloc(1));
      return values;
    };
  }

  private async read(reader: Reader, count: number): Promise<Float64Array> {
    const { heap, kernels } = this.engine;
    const { kind, size, bigEndian } = this.header.type;
    const arena = this.engine.arena();
    const [bytes, floats] = [arena.take(count * size), arena.take(count * 8)];
    if ((await reader.fill(heap.bytes(bytes, count * size))) < count * size)
      throw truncated(this.input.name, "the array ends early");
    kernels.convertValues(bytes, size, kind.charCodeAt(0), size, bigEndian, floats, count, true);
    const values = heap.f64(floats, count).slice();
    arena.release();
    return values;
  }
}
