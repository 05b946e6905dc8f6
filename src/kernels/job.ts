import { Arena, type Heap } from "./heap.js";
import type { Kernels } from "./instance.js";

/** A list of kernel calls that one thread runs in order, with scratch memory that lasts until it has run. */
export class Job {
  readonly calls: number[] = [];
  readonly arena: Arena;
  private readonly named = new Map<string, { pointer: number; bytes: number }>();

  constructor(
    heap: Heap,
    private readonly kernelIndexes: ReadonlyMap<string, number>,
  ) {
    this.arena = new Arena(heap);
  }

  call<Name extends keyof Kernels>(name: Name, ...parameters: Parameters<Kernels[Name]>): this {
    this.calls.push(this.kernelIndexes.get(name) ?? -1, parameters.length);
    for (const parameter of parameters) this.calls.push(Number(parameter));
    return this;
  }

  /** Scratch that every call asking for the same name shares. */
  scratch(name: string, bytes: number): number {
    let found = this.named.get(name);
    if (!found || found.bytes < bytes) this.named.set(name, (found = { pointer: this.arena.take(bytes), bytes }));
    return found.pointer;
  }
}
