// Undoes a page's compression: whole on this thread, or in pieces on others, so that a page of any size takes little memory.
// The Snappy, LZ4 and zstd kernels can pause and resume, so jobs work ahead of the reader.
import { copyBytes } from "../../base/copy.js";
import { KIB, MIB } from "../../base/limits.js";
import { load } from "../../base/load.js";
import { clamp, runs } from "../../base/numbers.js";
import { DecoderState, ZSTD_STATE_BYTES } from "../../io/compression/decoder-state.js";
import { NOWHERE, past } from "../../kernels/pointer.js";
import type { Engine } from "../../runtime/engine.js";
import type { Arena } from "../../runtime/heap.js";
import type { Compressed } from "./compressed.js";
import { Damaged, checkHeld } from "./faults.js";
import { blocksOf } from "./hadoop-lz4.js";

type Zlib = typeof import("node:zlib");

/** The receiver releases a piece's arena, but not before the next piece has come, which may be decoded from this one. */
export interface Piece {
  bytes: Uint8Array;
  arena?: Arena;
}

/** Most writers end a page just past 1 MiB, and such a page is one piece. */
const PIECE_BYTES = 1.25 * MIB;
const LEAST_JOB_BYTES = 32 * KIB;
/** Snappy and LZ4 that kept this share of the size are nearly all literals, as they are for floats of full precision. */
const BARELY_COMPRESSED = 0.98;

const KERNELS = { SNAPPY: "decodeSnappy", LZ4: "decodeLz4", LZ4_RAW: "decodeLz4", ZSTD: "decodeZstd" } as const;

/**
 * Whether decoding is over sooner than a job is handed over, or is no more than a copy. Such a page is best decoded on
 * this thread just as it is needed, while it is in the cache.
 */
export function isQuick({ codec, length, size }: Compressed): boolean {
  if (!(codec in KERNELS)) return false;
  return size < LEAST_JOB_BYTES || (codec !== "ZSTD" && length > BARELY_COMPRESSED * size);
}

function undecodable(): Damaged {
  return new Damaged("a compressed page does not decode to its stated size");
}

function unknownCodec(): Error {
  return new Error("its compression is unknown");
}

function kernelFor({ codec }: Compressed): (typeof KERNELS)[keyof typeof KERNELS] {
  if (!(codec in KERNELS)) throw unknownCodec();
  return KERNELS[codec as keyof typeof KERNELS];
}

function stateFor(arena: Arena, { codec }: Compressed): DecoderState {
  return new DecoderState(arena, codec === "ZSTD" ? ZSTD_STATE_BYTES : undefined);
}

function decodeWhole(engine: Engine, stored: Compressed, output: Uint8Array, at: number): number {
  const { length, size } = stored;
  const arena = engine.arena();
  try {
    const [state, input, target] = [stateFor(arena, stored), arena.region(length), arena.region(size)];
    stored.read(input.bytes, 0);
    const given = { state: state.pointer, input: input.pointer, inputBytes: length, target: target.pointer };
    engine.kernels[kernelFor(stored)]({ ...given, history: 0, room: size, left: size });
    if (state.damaged || state.unfinished || state.consumed !== length || state.produced !== size) throw undecodable();
    return copyBytes(target.bytes, output, at);
  } finally {
    arena.release();
  }
}

export function decompressed(engine: Engine, stored: Compressed): Uint8Array {
  const { codec, length, size } = stored;
  checkHeld(size);
  if (size === 0) return new Uint8Array(0);
  if (codec in KERNELS) {
    const output = new Uint8Array(size);
    blocksOf(engine, stored).reduce((at, block) => decodeWhole(engine, block, output, at), 0);
    return output;
  }
  let bytes: Uint8Array = new Uint8Array(length);
  stored.read(bytes, 0);
  if (codec === "GZIP") bytes = load<Zlib>("node:zlib").gunzipSync(bytes, { maxOutputLength: size });
  else if (codec === "BROTLI") bytes = load<Zlib>("node:zlib").brotliDecompressSync(bytes, { maxOutputLength: size });
  else if (codec !== "UNCOMPRESSED") throw unknownCodec();
  if (bytes.length !== size) throw undecodable();
  return bytes;
}

/** Each piece is decoded behind a copy of as much earlier output as the codec may refer to. */
async function* kernelPieces(engine: Engine, stored: Compressed): AsyncGenerator<Piece> {
  const kernel = kernelFor(stored);
  const own = engine.arena();
  const state = stateFor(own, stored);
  let [taken, done, end] = [0, 0, NOWHERE];
  let arena = engine.arena();
  try {
    while (taken < stored.length || done < stored.size || state.unfinished) {
      const [history, left] = [Math.min(done, state.reach), stored.size - done];
      const room = Math.min(left, Math.max(PIECE_BYTES, history));
      const start = arena.take(history + room);
      const target = past(start, history);
      const job = engine.job();
      const input = job.arena.region(Math.min(stored.length - taken, PIECE_BYTES + (room >>> 4)));
      stored.read(input.bytes, taken);
      const calls = isQuick(stored) ? engine.kernels : job;
      if (history) calls.copy({ target: start, source: past(end, -history), bytes: history });
      const given = { state: state.pointer, input: input.pointer, inputBytes: input.bytes.length };
      calls[kernel]({ ...given, target, history, room, left });
      if (calls === job) await engine.run(job);
      else job.arena.release();
      if (state.beyondHistory) {
        yield { bytes: decompressed(engine, stored).subarray(done) };
        return;
      }
      if (state.damaged || state.consumed + state.produced === 0) throw undecodable();
      [taken, done, end] = [taken + state.consumed, done + state.produced, past(target, state.produced)];
      const piece = { bytes: engine.heap.bytes(target, state.produced), arena };
      arena = engine.arena();
      yield piece;
    }
  } finally {
    arena.release();
    own.release();
  }
}

/** zlib works on threads of its own. */
async function* zlibPieces(stored: Compressed): AsyncGenerator<Piece> {
  const zlib = load<Zlib>("node:zlib");
  const options = { chunkSize: clamp(stored.size + 1, KIB, PIECE_BYTES) };
  const stream = stored.codec === "GZIP" ? zlib.createGunzip(options) : zlib.createBrotliDecompress(options);
  const feed = async (): Promise<void> => {
    const buffer = Buffer.allocUnsafe(Math.min(stored.length, PIECE_BYTES));
    for (const { first, count } of runs(stored.length, PIECE_BYTES)) {
      const input = buffer.subarray(0, count);
      stored.read(input, first);
      await new Promise((taken) => stream.write(input, taken));
      if (stream.destroyed) return;
    }
    stream.end();
  };
  feed().catch((error: Error) => stream.destroy(error));
  let done = 0;
  for await (const bytes of stream as AsyncIterable<Buffer>) {
    done += bytes.length;
    if (done > stored.size) break;
    yield { bytes };
  }
  if (done !== stored.size) throw undecodable();
}

/** The pieces come to exactly the stated size. A checksum is checked by the time that they end. */
export async function* decompressedPieces(engine: Engine, stored: Compressed): AsyncGenerator<Piece> {
  if (stored.codec === "GZIP" || stored.codec === "BROTLI") yield* zlibPieces(stored);
  else for (const block of blocksOf(engine, stored)) yield* kernelPieces(engine, block);
}
