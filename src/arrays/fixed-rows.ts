// Rows are copied into the kernels' memory. Mapping the file a block at a time measured no faster, and mapping it whole
// would not be flat in memory.
import { PATIENCE_MILLISECONDS, type Reader } from "../io/readers.js";
import type { Engine } from "../runtime/engine.js";
import type { Arena, Region } from "../runtime/heap.js";

export interface RawRows {
  arena: Arena;
  region: Region;
  count: number;
  rowsBefore: number;
}

/**
 * Reads rows `first` to `end`, each `rowBytes` long, from a reader that stands at the first. If the bytes run out,
 * `onEnd` is told the whole rows and the spare bytes that there were.
 */
export async function* fixedRows(
  engine: Engine,
  reader: Reader,
  { rowBytes, rowsPerBlock, first, end }: { rowBytes: number; rowsPerBlock: number; first: number; end: number },
  onEnd: (rows: number, spareBytes: number) => void,
): AsyncGenerator<RawRows> {
  for (let row = first; row < end;) {
    const arena = engine.arena();
    const room = Math.min(rowsPerBlock, end - row) * rowBytes;
    const region = arena.region(room);
    const buffer = region.bytes;
    let length = await reader.fill(buffer, PATIENCE_MILLISECONDS);
    // A slow producer is waited for only until the row under way is whole.
    const whole = Math.max(1, Math.ceil(length / rowBytes)) * rowBytes;
    if (length < whole && !reader.ended) length += await reader.fill(buffer.subarray(length, whole));
    const count = Math.floor(length / rowBytes);
    if (reader.ended && row + count < end) onEnd(row + count, length % rowBytes);
    if (count === 0) return arena.release();
    yield { arena, region, count, rowsBefore: row };
    row += count;
  }
}
