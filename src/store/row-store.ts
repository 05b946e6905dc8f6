import { copyBytes } from "../base/copy.js";
import { clamp, roundUp, runs, sum } from "../base/numbers.js";
import { SeekableFile } from "../io/file.js";
import { RowRecord, StorageCode, StoreRecord, TILE_ROWS } from "../kernels/generated/layout.js";
import { NOWHERE, past, type Pointer } from "../kernels/pointer.js";
import type { Engine } from "../runtime/engine.js";
import type { Arena } from "../runtime/heap.js";
import type { Job } from "../runtime/job.js";
import { sampleRows } from "../runtime/random.js";
import { newRecord, readRecord, writeRecord } from "../runtime/records.js";
import { DenseRows, SparseRows, type Rows } from "../runtime/rows.js";
import { unitCopy } from "../runtime/unit-rows.js";
import { findCentre, findSparseCentre } from "./centre.js";
import { addStandIns } from "./stand-ins.js";
import { hasStandIns, layOutTile, valueBytes, valuesOf, type LoadedTile, type Tile, type TileShape } from "./tile.js";

/** Fixed by the width alone, so that no result depends on the memory budget and all shards cut alike. */
function tileRowsFor({ width, storage }: TileShape): number {
  return storage === "sparse" ? TILE_ROWS : clamp(4 * Math.floor(2 ** 18 / width), 4, TILE_ROWS);
}

/** Spreads the narrow entries with which the rows' memory starts over all of it. */
function widen({ bytes: { buffer, byteOffset }, nonzeros, size }: SparseRows): void {
  const [columns, values] = [
    new Uint32Array(buffer, byteOffset, 2 * size),
    new Float32Array(buffer, byteOffset, 2 * size),
  ];
  for (let at = size - 1; at >= 0; at--) nonzeros.set(at, columns[2 * at], values[2 * at + 1]);
}

interface Piece {
  pointer: Pointer;
  bytes: number;
}

/** Rows kept for comparing, in tiles. Those past the memory budget go to a temporary file. */
export class RowStore {
  readonly tiles: Tile[] = [];
  /** How the kernels are to read the rows. */
  readonly description: Pointer;
  count = 0;
  /** In a store of unit rows: how many were all zeros, and could not be scaled. */
  zeroRows = 0;
  private readonly arenas: Arena[];
  /** The rows of the next tile, held in the scratch of the job that will build it. */
  private pending?: { job: Job; counts: number[]; pieces: Piece[] };
  private readonly sealing: Promise<void>[] = [];
  private centre?: Pointer;
  private spill?: SeekableFile;

  constructor(
    readonly engine: Engine,
    readonly shape: TileShape,
    private memory: number,
    readonly tileRows = tileRowsFor(shape),
  ) {
    const own = engine.arena();
    this.arenas = [own];
    const axes = Uint32Array.from(shape.factors ?? []);
    const fields = { storage: StorageCode[shape.storage], axisCount: axes.length, axes: own.copyOf(axes) };
    this.description = newRecord(own, StoreRecord, fields);
  }

  /** The side of the square that holds two tiles' dot products. */
  get stride(): number {
    return roundUp(Math.min(this.tileRows, this.count), 4);
  }

  async append(rows: Rows): Promise<void> {
    if (!this.shape.unit) return this.appendAsGiven(rows);
    const arena = this.engine.arena();
    const scaled = unitCopy(this.engine.kernels, rows, arena);
    this.zeroRows += scaled.zeros;
    await this.appendAsGiven(scaled.rows);
    arena.release();
  }

  private async appendAsGiven(rows: Rows): Promise<void> {
    for (let row = 0; row < rows.count;) {
      this.pending ??= { job: this.engine.job(), counts: [], pieces: [] };
      const { job, counts, pieces } = this.pending;
      const end = Math.min(rows.count, row + this.tileRows - counts.length);
      pieces.push(this.pieceOf(rows.slice(row, end - row), job.arena));
      for (; row < end; row++)
        counts.push(rows.storage === "sparse" ? rows.starts[row + 1] - rows.starts[row] : rows.width);
      if (counts.length === this.tileRows) await this.seal();
    }
  }

  private pieceOf(rows: Rows, arena: Arena): Piece {
    const bytes = rows.size * valueBytes(this.shape);
    if (rows.storage !== "sparse" || !this.shape.narrow) return { pointer: arena.copyOf(rows.bytes), bytes };
    const pointer = arena.take(bytes);
    this.engine.kernels.narrowEntries({ source: rows.firstEntry, count: rows.size, target: pointer });
    return { pointer, bytes };
  }

  /** Call after the last append. */
  async finish(): Promise<this> {
    await this.seal();
    await Promise.all(this.sealing.splice(0));
    return this;
  }

  /** A tile in memory, for at least as long as `arena` lasts. */
  load(tile: Tile, arena: Arena): LoadedTile {
    return { tile, pointer: this.fetch(tile, 0, tile.bytes, arena) };
  }

  /** One row's record, as if it were a tile of its own. */
  record(row: number, arena: Arena): Pointer {
    const { heap } = this.engine;
    const tile = this.tiles[Math.floor(row / this.tileRows)];
    const at = (row - tile.first) * RowRecord.bytes;
    const record = this.fetch(tile, at, RowRecord.bytes, arena);
    if (tile.pointer !== undefined) return record;
    const { offset, count } = readRecord(heap, record, RowRecord, ["offset", "count"]);
    const values = this.fetch(tile, at + offset, count * valueBytes(this.shape), arena);
    // The kernel adds in 32 bits, so an offset to a lower address wraps round correctly.
    writeRecord(heap, record, RowRecord, { offset: values - record });
    return record;
  }

  /** The places of a seeded sample of the rows. */
  sample(wanted: number, seed: number): number[] {
    return sampleRows(this.engine, this.count, wanted, seed);
  }

  /** Copies of the given rows. */
  gather(rows: readonly number[], arena: Arena): Rows {
    const { heap } = this.engine;
    const { width, storage } = this.shape;
    const scratch = this.engine.arena();
    const pieces = rows.map((row) => {
      const record = this.record(row, scratch);
      const { offset, count } = readRecord(heap, record, RowRecord, ["offset", "count"]);
      return { count, bytes: heap.bytes(past(NOWHERE, (record + offset) >>> 0), count * valueBytes(this.shape)) };
    });
    const shape = { count: rows.length, width };
    const copies =
      storage === "sparse"
        ? SparseRows.allocate(arena, shape, sum(pieces.map(({ count }) => count)))
        : DenseRows.allocate(arena, shape, storage);
    if (copies.storage === "sparse")
      for (const [row, { count }] of pieces.entries()) copies.starts[row + 1] = copies.starts[row] + count;
    const target = copies.bytes;
    const end = pieces.reduce((at, { bytes }) => copyBytes(bytes, target, at), 0);
    if (copies.storage === "sparse" && end < target.length) widen(copies);
    scratch.release();
    return copies;
  }

  /** A store of some of the rows. */
  async subset(rows: readonly number[], memory: number): Promise<RowStore> {
    const store = new RowStore(this.engine, this.shape, memory);
    await store.appendFrom(this, rows);
    return store.finish();
  }

  /** Adds some rows of another store of this shape. */
  async appendFrom(other: RowStore, rows: readonly number[]): Promise<void> {
    for (const { first, count } of runs(rows.length, this.tileRows)) {
      const arena = this.engine.arena();
      await this.appendAsGiven(other.gather(rows.slice(first, first + count), arena));
      arena.release();
    }
  }

  release(): void {
    for (const arena of this.arenas.splice(0)) arena.release();
    this.spill?.close();
  }

  private fetch(tile: Tile, at: number, bytes: number, arena: Arena): Pointer {
    if (tile.pointer !== undefined) return past(tile.pointer, at);
    const pointer = arena.take(bytes);
    this.spill?.read(this.engine.heap.bytes(pointer, bytes), (tile.position ?? 0) + at);
    return pointer;
  }

  private centreOf(loaded: LoadedTile): Pointer {
    const { tile } = loaded;
    const { heap } = this.engine;
    const { width, storage } = this.shape;
    if (storage === "sparse") return findSparseCentre(this.engine, loaded.pointer, tile.count, this.arenas[0]);
    const centre = this.arenas[0].zeroed(8 * width);
    const rows = new DenseRows(heap, valuesOf(loaded), { count: tile.count, width }, storage);
    findCentre(this.engine, rows, heap.f64(centre, width));
    return centre;
  }

  private async seal(): Promise<void> {
    if (!this.pending) return;
    const { engine, shape } = this;
    const { job, counts, pieces } = this.pending;
    this.pending = undefined;
    const arena = engine.arena();
    const loaded = layOutTile(arena, shape, this.count, counts);
    const { tile, pointer } = loaded;
    // First touching memory is slow, so the job does the copying, unless this thread has yet to look at the rows.
    let target = valuesOf(loaded);
    for (const piece of pieces) {
      (this.centre === undefined && hasStandIns(shape) ? engine.kernels : job).copy({
        target,
        source: piece.pointer,
        bytes: piece.bytes,
      });
      target = past(target, piece.bytes);
    }
    this.tiles.push(tile);
    this.count += tile.count;
    if (!shape.plain) job.measureRows({ description: this.description, tile: pointer, count: tile.count });
    if (hasStandIns(shape)) {
      this.centre ??= this.centreOf(loaded);
      addStandIns(job, shape, loaded, this.centre);
    }
    this.memory -= tile.bytes;
    const stays = this.memory >= 0;
    const done = engine.run(job).then(() => {
      if (stays) {
        tile.pointer = pointer;
        this.arenas.push(arena);
        return;
      }
      this.spill ??= SeekableFile.temporary();
      tile.position = this.spill.size;
      this.spill.write(engine.heap.bytes(pointer, tile.bytes));
      arena.release();
    });
    // Its failure is met when it is awaited, here or in finish.
    done.catch(() => undefined);
    this.sealing.push(done);
    if (this.sealing.length > engine.threads) await this.sealing.shift();
  }
}
