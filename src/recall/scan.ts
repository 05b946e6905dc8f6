// One pass of exact search. The queries are cut into groups, and each group meets the blocks in order. Groups run side
// by side and share nothing that changes, so the threads cannot affect the result.
// The stand-ins rule out most rows, and the rest are measured in float64.
import type { Metric } from "../base/choices.js";
import { clamp, roundUp, runs } from "../base/numbers.js";
import { TILE_ROWS } from "../kernels/generated/layout.js";
import { NOWHERE, type Pointer } from "../kernels/pointer.js";
import { METRICS, isUnit } from "../metrics/metrics.js";
import type { Engine } from "../runtime/engine.js";
import type { Arena } from "../runtime/heap.js";
import type { Job } from "../runtime/job.js";
import { DenseRows, type Rows } from "../runtime/rows.js";
import { makeUnit, unitCopy } from "../runtime/unit-rows.js";
import { findSparseCentre } from "../store/centre.js";
import { gatherRun } from "../store/row-source.js";
import type { RowStore } from "../store/row-store.js";
import { addDots, addStandIns, dotsBytes } from "../store/stand-ins.js";
import { hasStandIns, layOutTile, valuesOf, type LoadedTile } from "../store/tile.js";

const FEWEST_IN_GROUP = 16;

export interface NearestQuery {
  metric: Metric;
  /** How many rows to find for each query. There must be so many. */
  count: number;
  /** They are held as the rows are, and are scaled already only if the rows are. */
  queries: RowStore;
  /** For each query, the row that it must not find, or -1. */
  selves: readonly number[];
  /** For each row, the row that it is a copy of, or else itself. A query finds no copy of the row that it is. */
  owners?: Uint32Array;
  /** The share by which a squared distance may be wrong, so that it need not be measured again. Default 0. */
  slack?: number;
}

interface Group {
  queries: LoadedTile;
  selves: Pointer;
  heaps: Pointer;
  /** Settles when the group has met every block so far. */
  caughtUp: Promise<unknown>;
}

export class Scan {
  private readonly engine: Engine;
  private readonly arena: Arena;
  private readonly groups: Group[] = [];
  private readonly underWay: Promise<void>[] = [];
  private readonly scales: boolean;
  private centre?: Pointer;
  rowsSeen = 0;

  /** Searches for one run of the queries. */
  constructor(
    private readonly search: NearestQuery,
    batch: { first: number; count: number },
  ) {
    const { queries, selves, count } = search;
    const { engine } = queries;
    this.engine = engine;
    this.arena = engine.arena();
    this.scales = isUnit(search) && !queries.shape.unit;
    const size = clamp(roundUp(batch.count / engine.depth, 4), FEWEST_IN_GROUP, TILE_ROWS);
    for (const run of runs(batch.count, Math.min(size, queries.tileRows))) {
      const first = batch.first + run.first;
      const scratch = engine.arena();
      const job = engine.job();
      const tile = this.tileOf(job, gatherRun(queries, { first, count: run.count }, scratch), first, this.arena);
      scratch.release();
      const heaps = this.arena.take(16 * run.count * count);
      engine.heap.f64(heaps, 2 * run.count * count).fill(Infinity);
      const own = this.arena.copyOf(Float64Array.from(selves.slice(first, first + run.count)));
      this.groups.push({ queries: tile, selves: own, heaps, caughtUp: engine.run(job) });
    }
  }

  /** Takes a copy of the next rows, and waits only if too many are under way. */
  async offer(rows: Rows): Promise<void> {
    const { engine } = this;
    const arena = engine.arena();
    const job = engine.job();
    const tiles = Array.from(runs(rows.count, TILE_ROWS), ({ first, count }) =>
      this.tileOf(job, rows.slice(first, count), this.rowsSeen + first, arena),
    );
    this.rowsSeen += rows.count;
    const ready = engine.run(job);
    for (const group of this.groups)
      group.caughtUp = Promise.all([ready, group.caughtUp]).then(() => this.meet(group, tiles));
    const done = Promise.all(this.groups.map(({ caughtUp }) => caughtUp)).then(() => arena.release());
    // Its failure is met when it is awaited, here or in finish.
    done.catch(() => undefined);
    this.underWay.push(done);
    if (this.underWay.length > engine.depth) await this.underWay.shift();
  }

  /** Visits each query with its pairs of cost and row, nearest first. */
  async finish(visit: (query: number, pairs: Float64Array) => void): Promise<void> {
    await Promise.all(this.underWay.splice(0));
    const length = 2 * this.search.count;
    await this.engine.runEach(this.groups, (job, { queries, heaps }) =>
      job.sortNearest({ heaps, queryCount: queries.tile.count, count: this.search.count }),
    );
    for (const { queries, heaps } of this.groups) {
      const { first, count } = queries.tile;
      const pairs = this.engine.heap.f64(heaps, count * length);
      for (let at = 0; at < count; at++) visit(first + at, pairs.subarray(at * length, (at + 1) * length));
    }
  }

  async release(): Promise<void> {
    await Promise.allSettled(this.groups.map(({ caughtUp }) => caughtUp));
    this.arena.release();
  }

  private meet({ queries, selves, heaps }: Group, tiles: readonly LoadedTile[]): Promise<void> {
    const { shape, description } = this.search.queries;
    const { count, metric, owners, slack = 0 } = this.search;
    const job = this.engine.job();
    const dots = job.arena.take(dotsBytes(TILE_ROWS));
    const asking = { queries: queries.pointer, queryCount: queries.tile.count, selves, heaps, count };
    for (const right of tiles) {
      const stride = roundUp(Math.max(queries.tile.count, right.tile.count), 4);
      addDots(job, { shape, stride }, { left: queries, right, upper: false }, dots);
      const offered = { rows: right.pointer, rowCount: right.tile.count, firstRow: right.tile.first };
      const own = owners?.subarray(right.tile.first, right.tile.first + right.tile.count);
      const { code } = METRICS[metric];
      job.keepNearest({
        description,
        metric: code,
        ...asking,
        ...offered,
        owners: own ? job.arena.copyOf(own) : NOWHERE,
        dots,
        stride,
        slack,
      });
    }
    return this.engine.run(job);
  }

  /** Copies rows into a tile, which is complete once the job has run. */
  private tileOf(job: Job, rows: Rows, first: number, arena: Arena): LoadedTile {
    const { heap, kernels } = this.engine;
    const { shape, description } = this.search.queries;
    const counts = Array.from({ length: rows.count }, (_, row) =>
      rows.storage === "sparse" ? rows.starts[row + 1] - rows.starts[row] : rows.width,
    );
    const loaded = layOutTile(arena, shape, first, counts);
    const values = valuesOf(loaded);
    // The centre comes from rows that the first group has whatever the number of threads.
    const few = Math.min(rows.count, FEWEST_IN_GROUP);
    if (rows.storage === "sparse") {
      heap.write(values, (this.scales ? unitCopy(kernels, rows, job.arena).rows : rows).bytes);
      if (hasStandIns(shape)) this.centre ??= findSparseCentre(this.engine, loaded.pointer, few, this.arena);
    } else {
      heap.write(values, rows.bytes);
      if (this.scales) makeUnit(job, new DenseRows(heap, values, rows, rows.storage));
      if (hasStandIns(shape)) this.centre ??= this.centreOf(rows.slice(0, few), job.arena);
    }
    job.measureRows({ description, tile: loaded.pointer, count: rows.count });
    if (this.centre !== undefined) addStandIns(job, shape, loaded, this.centre);
    return loaded;
  }

  /** Queries and rows must share a centre. One amid the queries keeps the estimates sharp where it matters. */
  private centreOf(few: DenseRows, scratch: Arena): Pointer {
    const { values } = this.scales ? (unitCopy(this.engine.kernels, few, scratch).rows as DenseRows) : few;
    const centre = this.arena.zeroed(8 * few.width);
    const means = this.engine.heap.f64(centre, few.width);
    for (let at = 0; at < values.length; at++) means[at % few.width] += values[at] / few.count;
    return centre;
  }
}
