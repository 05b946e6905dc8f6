import { SeekableFile } from "../formats/io/file.js";
import type { Block, Chunk } from "../formats/table.js";
import type { Engine } from "../kernels/engine.js";
import type { Arena } from "../kernels/heap.js";
import type { Job } from "../kernels/job.js";
import { ROW_RECORD, StorageCode, sliceRows, type Rows } from "../kernels/layout.js";
import { clamp, roundUp, runs, sum } from "../numbers.js";
import {
  RECORD_COUNT,
  RECORD_OFFSET,
  addQuantizing,
  hasQuantizedRows,
  layOutTile,
  sortByColumn,
  valueBytes,
  valuesOf,
} from "./tile.js";
import type { Loaded, Tile, TileShape } from "./tile.js";

/** Fixed by the width alone, so that no result depends on the memory budget and all shards cut alike. */
function tileRowsFor({ width, storage }: TileShape): number {
  return storage === "sparse" ? 256 : clamp(4 * Math.floor(2 ** 18 / width), 4, 256);
}

interface Piece {
  pointer: number;
  bytes: number;
}

/** Rows kept for comparing, in tiles. Those past the memory budget go to a temporary file. */
export class RowStore {
  readonly tiles: Tile[] = [];
  /** How the kernels are to read the rows. */
  readonly description: number;
  count = 0;
  private readonly arenas: Arena[];
  /** The rows of the next tile, held in the scratch of the job that will build it. */
  private pending?: { job: Job; counts: number[]; pieces: Piece[] };
  private readonly sealing: Promise<void>[] = [];
  private centre?: number;
  private spill?: SeekableFile;

  constructor(
    readonly engine: Engine,
    readonly shape: TileShape,
    private memory: number,
    readonly tileRows = tileRowsFor(shape),
  ) {
    const own = engine.arena();
    this.arenas = [own];
    this.description = own.take(16);
    const axes = Uint32Array.from(shape.factors ?? []);
    engine.kernels.describeRows(this.description, StorageCode[shape.storage], axes.length, own.copyOf(axes));
  }

  /** The side of the square that holds two tiles' dot products. */
  get stride(): number {
    return roundUp(Math.min(this.tileRows, this.count), 4);
  }

  async append(rows: Rows): Promise<void> {
    const { heap } = this.engine;
    const size = valueBytes(this.shape.storage);
    const offsets = rows.offsets === undefined ? undefined : heap.u32(rows.offsets, rows.count + 1);
    const startOf = (row: number): number => offsets?.[row] ?? row * rows.width;
    for (let row = 0; row < rows.count;) {
      const { job, counts, pieces } = (this.pending ??= {
        job: this.engine.job(),
        counts: [] as number[],
        pieces: [] as Piece[],
      });
      const end = Math.min(rows.count, row + this.tileRows - counts.length);
      const piece = heap.bytes(rows.values + startOf(row) * size, (startOf(end) - startOf(row)) * size);
      for (; row < end; row++) counts.push(startOf(row + 1) - startOf(row));
      pieces.push({ pointer: job.arena.copyOf(piece), bytes: piece.length });
      if (counts.length === this.tileRows) await this.seal();
    }
  }

  /** Call after the last append. */
  async finish(): Promise<this> {
    await this.seal();
    await Promise.all(this.sealing.splice(0));
    return this;
  }

  /** A tile in memory, for at least as long as `arena` lasts. */
  load(tile: Tile, arena: Arena): Loaded {
    return { tile, pointer: this.fetch(tile, 0, tile.bytes, arena) };
  }

  /** One row's record, as if it were a tile of its own. */
  record(row: number, arena: Arena): number {
    const { heap } = this.engine;
    const tile = this.tiles[Math.floor(row / this.tileRows)];
    const at = (row - tile.first) * ROW_RECORD;
    const record = this.fetch(tile, at, ROW_RECORD, arena);
    if (tile.pointer !== undefined) return record;
    const fields = heap.u32(record, ROW_RECORD / 4);
    // The kernel adds in 32 bits, so an offset to a lower address wraps round correctly.
    fields[RECORD_OFFSET] =
      this.fetch(tile, at + fields[RECORD_OFFSET], fields[RECORD_COUNT] * valueBytes(this.shape.storage), arena) -
      record;
    return record;
  }

  /** Copies of the given rows, as a block. */
  gather(rows: readonly number[]): Block {
    const { heap } = this.engine;
    const { width, storage } = this.shape;
    const [arena, scratch] = [this.engine.arena(), this.engine.arena()];
    const pieces = rows.map((row) => {
      const record = this.record(row, scratch);
      const fields = heap.u32(record, ROW_RECORD / 4);
      return heap.bytes((record + fields[RECORD_OFFSET]) >>> 0, fields[RECORD_COUNT] * valueBytes(storage));
    });
    const values = arena.take(sum(pieces.map((piece) => piece.length)));
    const starts = [0];
    pieces.reduce((at, piece) => {
      const end = heap.write(at, piece);
      starts.push((end - values) / valueBytes(storage));
      return end;
    }, values);
    scratch.release();
    const offsets = storage === "sparse" ? arena.copyOf(Uint32Array.from(starts)) : undefined;
    return { arena, count: rows.length, width, storage, values, offsets, carried: [] };
  }

  *chunks(rowsPerBlock: number): Generator<Chunk> {
    for (const { first, count } of runs(this.count, rowsPerBlock)) {
      yield () => Promise.resolve(this.gather(Array.from({ length: count }, (_, at) => first + at)));
    }
  }

  /** A store of some of the rows. */
  async subset(rows: readonly number[], memory: number): Promise<RowStore> {
    const store = new RowStore(this.engine, this.shape, memory);
    for (const { first, count } of runs(rows.length, this.tileRows)) {
      const block = this.gather(rows.slice(first, first + count));
      await store.append(block);
      block.arena.release();
    }
    return store.finish();
  }

  release(): void {
    for (const arena of this.arenas.splice(0)) arena.release();
    this.spill?.close();
  }

  private fetch(tile: Tile, at: number, bytes: number, arena: Arena): number {
    if (tile.pointer !== undefined) return tile.pointer + at;
    const pointer = arena.take(bytes);
    this.spill?.read(this.engine.heap.bytes(pointer, bytes), (tile.position ?? 0) + at);
    return pointer;
  }

  /** Any point will do as the centre; one amid the rows keeps their 16-bit stand-ins sharp. */
  private centreOf(loaded: Loaded): number {
    const { tile } = loaded;
    const { heap } = this.engine;
    const { width, storage } = this.shape;
    const centre = this.arenas[0].zeroed(8 * width);
    const means = heap.f64(centre, width);
    const rows = { count: tile.count, width, storage, values: valuesOf(loaded) };
    const used = Math.min(tile.count, 32);
    for (let row = 0; row < used; row++) {
      const values = heap.dense(sliceRows(rows, Math.floor((row * tile.count) / used), 1));
      for (let column = 0; column < width; column++) means[column] += values[column] / used;
    }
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
      if (this.centre === undefined) engine.kernels.copy(target, piece.pointer, piece.bytes);
      else job.call("copy", target, piece.pointer, piece.bytes);
      target += piece.bytes;
    }
    if (shape.storage === "sparse") sortByColumn(engine.heap, loaded, counts);
    this.tiles.push(tile);
    this.count += tile.count;
    job.call("measureRows", this.description, pointer, tile.count);
    if (hasQuantizedRows(shape)) addQuantizing(job, shape, loaded, (this.centre ??= this.centreOf(loaded)));
    const stays = (this.memory -= tile.bytes) >= 0;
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
    if (this.sealing.push(done) > engine.threads) await this.sealing.shift();
  }
}
