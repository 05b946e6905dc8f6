// All threads share one memory, and a job is a list of calls into it. So a worker loads no other code, no rows are copied
// between threads, and one copy of the matrix serves them all.
import type { Worker } from "node:worker_threads";
import { JlError, messageOf } from "../base/errors.js";
import type { Reporter } from "../base/events.js";
import { load } from "../base/load.js";
import type { CallList, Instance } from "../kernels/instance.js";
import type { Heap } from "../runtime/heap.js";
import { WORKER_CODE_MIB, roomForWorkers } from "./address-space.js";
import type { WorkerSetup } from "./native.js";

/** Work done on the main thread before workers are worth their start-up. */
const SOLO_MILLISECONDS = 30;

/** How long the main thread computes before it lets signals, timers and messages in. */
const TURN_MILLISECONDS = 2;

/** In a long stream of jobs as short as this, reading and writing are most of the work, and workers get more in hand. */
const [SHORT_JOB_MILLISECONDS, SHORT_JOBS_IN_HAND] = [5, 3];

/** With few threads the main one is also a compute thread. With many, feeding them keeps it busy. */
const MOST_THREADS_WITH_MAIN = 4;

/** The most threads that a pool can have without starting more than this many workers. */
export function threadsWith(workers: number): number {
  return workers < MOST_THREADS_WITH_MAIN ? workers + 1 : workers;
}

interface Task {
  calls: CallList;
  amongMany: boolean;
  resolve: (results: number[]) => void;
  reject: (error: unknown) => void;
}

interface WorkerSlot {
  worker: Worker;
  ready: boolean;
  tasks: Task[];
}

/** Runs jobs on worker threads, and on the main thread until they are needed and ready. */
export class Pool {
  /** How long workers outlast the last job. Without it, they last until they are dismissed. */
  idleMilliseconds?: number;
  private idleTimer?: NodeJS.Timeout;
  private dismissed: Promise<unknown> = Promise.resolve();
  private readonly waiting: Task[] = [];
  private readonly slots: WorkerSlot[] = [];
  private mainBusy = false;
  private soloTime = 0;
  /** What the main thread spent on its last job. */
  private lastJobTime = 0;
  private turnStart = Date.now();
  private failure?: Error;
  private readonly mainComputes: boolean;
  private workers: number;

  constructor(
    threads: number,
    private readonly setup: WorkerSetup,
    private readonly instance: Instance,
    private readonly heap: Heap,
    private readonly reporter: Reporter,
  ) {
    this.mainComputes = threads <= MOST_THREADS_WITH_MAIN;
    this.workers = threads - Number(this.mainComputes);
  }

  run(calls: CallList, amongMany: boolean): Promise<number[]> {
    return new Promise((resolve, reject) => {
      if (this.failure) return reject(this.failure);
      this.waiting.push({ calls, amongMany, resolve, reject });
      this.dispatch();
    });
  }

  startWorkers(): void {
    if (this.slots.length === 0 && this.workers > 0) this.workers = Math.min(this.workers, roomForWorkers());
    while (this.slots.length < this.workers && !this.failure) {
      const { Worker } = load<typeof import("node:worker_threads")>("node:worker_threads");
      const worker = new Worker(new URL("worker.cjs", import.meta.url), {
        workerData: this.setup,
        // The host's flags, such as --input-type, may make no sense for this file.
        execArgv: [],
        resourceLimits: { codeRangeSizeMb: WORKER_CODE_MIB },
      });
      const slot: WorkerSlot = { worker, ready: false, tasks: [] };
      worker.on("message", (results: number[] | "ready") => {
        if (results === "ready") slot.ready = true;
        else slot.tasks.shift()?.resolve(results);
        // An idle worker must not keep the process alive if its operation is abandoned.
        if (slot.tasks.length === 0 && this.slots.includes(slot)) worker.unref();
        this.dispatch();
      });
      const died = (cause: string): void => {
        if (this.slots.includes(slot)) this.stop(workerDied(cause));
      };
      worker.on("error", (error) => died(messageOf(error)));
      worker.on("exit", (status) => died(`exit status ${status}`));
      this.slots.push(slot);
      this.reporter.debug(`started worker ${this.slots.length}`);
    }
  }

  async close(): Promise<void> {
    this.stop(new JlError("usage", "the operation was closed before it finished."));
    await this.dismissWorkers();
  }

  /** Ends the workers, which must be idle. Later jobs start them again if they need them. */
  async dismissWorkers(): Promise<void> {
    this.soloTime = 0;
    clearTimeout(this.idleTimer);
    const ending = this.slots.splice(0).map(({ worker }) => worker.terminate());
    this.dismissed = this.dismissed.then(() => Promise.all(ending));
    await this.dismissed;
  }

  private watchForIdleness(): void {
    clearTimeout(this.idleTimer);
    if (this.idleMilliseconds === undefined || this.slots.length === 0) return;
    if (this.mainBusy || this.waiting.length || this.slots.some((slot) => slot.tasks.length)) return;
    this.idleTimer = setTimeout(() => void this.dismissWorkers(), this.idleMilliseconds).unref();
  }

  private stop(failure: Error): void {
    this.failure ??= failure;
    const tasks = [...this.waiting.splice(0), ...this.slots.flatMap((slot) => slot.tasks.splice(0))];
    for (const task of tasks) task.reject(this.failure);
  }

  private dispatch(): void {
    const workersFirst = (): boolean => this.waiting[0]?.amongMany && this.lastJobTime < SHORT_JOB_MILLISECONDS;
    this.feedWorkers(1);
    for (let depth = 2; depth <= SHORT_JOBS_IN_HAND && workersFirst(); depth++) this.feedWorkers(depth);
    const mainMayRun = !this.mainBusy && (this.mainComputes || !this.slots.some((slot) => slot.ready));
    const own = mainMayRun ? this.waiting.shift() : undefined;
    // A second job in hand spares a worker the wait for the next message.
    this.feedWorkers(2);
    if (own) this.mainBusy = true;
    this.watchForIdleness();
    if (!own) return;
    void this.runOnMain(own.calls)
      .then(own.resolve, own.reject)
      .finally(() => {
        this.mainBusy = false;
        this.dispatch();
      });
  }

  private feedWorkers(depth: number): void {
    for (const slot of this.slots) {
      const task = slot.ready && slot.tasks.length < depth ? this.waiting.shift() : undefined;
      if (!task) continue;
      slot.tasks.push(task);
      slot.worker.ref();
      slot.worker.postMessage({ list: task.calls, memoryBytes: this.heap.size });
    }
  }

  private async runOnMain(list: CallList): Promise<number[]> {
    const calls = this.instance.read(list);
    const results: number[] = [];
    // The caller may have more jobs to hand out first.
    await Promise.resolve();
    const timeBefore = this.soloTime;
    for (let at = 0, now = Date.now(); at < calls.length;) {
      if (Math.abs(now - this.turnStart) > TURN_MILLISECONDS) {
        await new Promise(setImmediate);
        now = Date.now();
        this.turnStart = now;
      }
      if (this.failure) throw this.failure;
      const start = now;
      at = this.instance.step(calls, at, results);
      now = Date.now();
      this.soloTime += now - start;
      if (this.soloTime > SOLO_MILLISECONDS) this.startWorkers();
    }
    this.lastJobTime = this.soloTime - timeBefore;
    return results;
  }
}

function workerDied(cause: string): JlError {
  return new JlError("worker", `a worker thread died (${cause}). Run again, or try --threads 1.`);
}
