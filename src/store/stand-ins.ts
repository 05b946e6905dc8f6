// The calls that round a tile's rows to 16-bit stand-ins, and that multiply those of two tiles.
import { roundUp } from "../base/numbers.js";
import {
  CROWDED,
  ENTRY,
  JoinRecord,
  PANEL_COLUMNS,
  PANEL_ROW,
  SORTING_BINS,
  STRIP,
  TILE_ROWS,
} from "../kernels/generated/layout.js";
import { past, type Pointer } from "../kernels/pointer.js";
import type { Job } from "../runtime/job.js";
import { newRecord } from "../runtime/records.js";
import {
  hasStandIns,
  mostStandInEntries,
  standInRowBytes,
  type LoadedTile,
  type Tile,
  type TileShape,
} from "./tile.js";

function standInsOf({ tile, pointer }: LoadedTile): Pointer {
  return past(pointer, tile.standInsAt);
}

export function addStandIns(job: Job, shape: TileShape, loaded: LoadedTile, centre: Pointer): void {
  const { tile, pointer } = loaded;
  const bytes = tile.bytes - tile.standInsAt;
  const call = { tile: pointer, count: tile.count, centre, target: standInsOf(loaded) };
  if (shape.storage !== "sparse") {
    job.clear({ target: call.target, bytes });
    job.quantizeRows({ ...call, float64: shape.storage === "float64", rowBytes: standInRowBytes(shape) });
    return;
  }
  job.quantizeEntries({
    ...call,
    width: shape.width,
    spare: job.scratch("unsorted", bytes),
    centred: job.scratch("centred", Math.min(shape.width, mostStandInEntries(tile)) * ENTRY),
    bins: job.scratch("bins", 4 * SORTING_BINS),
  });
}

/** In a crowded column, the shares of the two tiles' rows that use it add up to more than 2 / CROWDED. */
function mostCrowdedColumns(...tiles: [Tile, Tile]): number {
  const [left, right] = tiles.map((tile) => mostStandInEntries(tile) / Math.max(tile.count, 4));
  return ((left + right) * CROWDED) / 2;
}

/** The bytes of the dot products of two tiles, which are int32. */
export function dotsBytes(stride: number): number {
  return 4 * stride * stride;
}

/** Adds the calls that write the dot products of two tiles' stand-ins. With `upper`, a tile against itself may skip j <= i. */
export function addDots(
  job: Job,
  { shape, stride }: { shape: TileShape; stride: number },
  { left, right, upper }: { left: LoadedTile; right: LoadedTile; upper: boolean },
  dots: Pointer,
): void {
  if (!hasStandIns(shape)) return;
  job.clear({ target: dots, bytes: dotsBytes(stride) });
  const sides = { left: standInsOf(left), right: standInsOf(right) };
  const call = {
    leftRows: left.tile.count,
    rightRows: right.tile.count,
    upper: upper && left.tile === right.tile,
    dots,
    stride,
  };
  if (shape.storage !== "sparse") {
    job.quantizedDots({ ...call, ...sides, rowBytes: standInRowBytes(shape), bytes: roundUp(2 * shape.width, STRIP) });
    return;
  }
  const joining = {
    ...call,
    state: newRecord(job.arena, JoinRecord, sides),
    panel: job.scratch("crowded", 2 * TILE_ROWS * PANEL_ROW),
  };
  const crowded = Math.min(shape.width, mostCrowdedColumns(left.tile, right.tile));
  for (let done = 0; done <= crowded; done += PANEL_COLUMNS) {
    job.joinColumns(joining);
    job.panelDots(joining);
  }
}
