import { readFileSync } from "node:fs";
import type { Reporter } from "../events.js";
import { MIB } from "../limits.js";
import { Arena, Heap } from "./heap.js";
import { Instance, type Kernels } from "./instance.js";
import { Job } from "./job.js";
import { Pool } from "./pool.js";
import { fillPowersOfTen } from "./powers.js";

let compiled: WebAssembly.Module | undefined;

/** The kernels, their memory and the threads that run them. One engine serves one operation. */
export class Engine {
  readonly heap = new Heap();
  /** For calls too short to be worth a job. They run at once, on this thread. */
  readonly kernels: Kernels;
  private readonly pool: Pool;
  private readonly kernelIndexes: Map<string, number>;

  constructor(
    readonly threads: number,
    reporter: Reporter,
  ) {
    compiled ??= new WebAssembly.Module(readFileSync(new URL("kernels.wasm", import.meta.url)));
    const setup = { module: compiled, memory: this.heap.memory };
    const instance = new Instance(setup);
    this.kernels = instance.kernels;
    this.kernelIndexes = new Map(Object.keys(this.kernels).map((name, index) => [name, index]));
    this.pool = new Pool(threads, setup, instance, this.heap, reporter);
    fillPowersOfTen(this.heap);
  }

  /** How many jobs to have under way so that no thread runs dry. */
  get depth(): number {
    return this.threads === 1 ? 1 : 2 * this.threads + 1;
  }

  arena(): Arena {
    return new Arena(this.heap);
  }

  job(): Job {
    return new Job(this.heap, this.kernelIndexes);
  }

  /** Runs a job, frees its scratch, and returns the results of those of its calls that have one. */
  async run(job: Job): Promise<number[]> {
    const results = await this.pool.run(job.calls);
    job.arena.release();
    return results;
  }

  /** Spreads independent pieces of work over the threads. */
  async runEach<T>(pieces: readonly T[], add: (job: Job, piece: T) => void): Promise<void> {
    const jobs = Array.from({ length: Math.min(pieces.length, this.threads) }, () => this.job());
    pieces.forEach((piece, index) => add(jobs[index % jobs.length], piece));
    await Promise.all(jobs.map((job) => this.run(job)));
  }

  /** Starts the workers early when an input is plainly large. */
  expectBytes(bytes: number): void {
    if (bytes > 16 * MIB) this.pool.startWorkers();
  }

  dismissWorkers(): Promise<void> {
    return this.pool.dismissWorkers();
  }

  close(): Promise<void> {
    return this.pool.close();
  }
}
