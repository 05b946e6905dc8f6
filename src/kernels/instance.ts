import type { instantiate } from "./exports.js";

/** The typed exports of src/kernels/assembly. The build generates their declarations. */
export type Kernels = Awaited<ReturnType<typeof instantiate>>;

type AnyKernel = (...parameters: number[]) => number | undefined;

/** What a worker is started with. */
export interface WorkerSetup {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
}

/** The kernels of one thread. */
export class Instance {
  readonly kernels: Kernels;
  private readonly table: AnyKernel[];

  constructor({ module, memory }: WorkerSetup) {
    const parseOnHost = (start: number, end: number): number => {
      const text = Buffer.from(memory.buffer, start >>> 0, (end - start) >>> 0).toString("latin1");
      return Number(text.replace(",", "."));
    };
    const { exports } = new WebAssembly.Instance(module, { env: { memory }, host: { parseOnHost } });
    this.kernels = exports as unknown as Kernels;
    this.table = Object.values(exports) as AnyKernel[];
  }

  /** Makes the call at `at` of a list of (kernel, argument count, arguments...), and returns where the next starts. */
  step(calls: ArrayLike<number>, at: number, results: number[]): number {
    const parameters: number[] = [];
    for (let index = 0; index < calls[at + 1]; index++) parameters.push(calls[at + 2 + index]);
    const result = this.table[calls[at]](...parameters);
    if (result !== undefined) results.push(result);
    return at + 2 + parameters.length;
  }
}
