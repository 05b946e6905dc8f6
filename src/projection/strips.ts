// Moves rows into and out of strips, the transposed form that the kernels work on.
import type { Job } from "../kernels/job.js";
import { bytesOf, isWide, sliceRows, type Rows } from "../kernels/layout.js";
import { runs } from "../numbers.js";
import type { Projection } from "./projection.js";

/** As many rows as fit side by side in `unit` bytes. */
export class Strip {
  private constructor(
    private readonly job: Job,
    private readonly projection: Projection,
    private readonly rows: Rows,
    private readonly target: number,
    readonly unit: number,
  ) {}

  static split(job: Job, projection: Projection, rows: Rows, target: number, unit: number): Strip[] {
    const size = bytesOf(projection.dtype);
    return Array.from(
      runs(rows.count, unit / size),
      ({ first, count }) =>
        new Strip(job, projection, sliceRows(rows, first, count), target + first * projection.k * size, unit),
    );
  }

  /** Packs some of the input columns. */
  pack(first: number, columns: number, strip: number): number {
    const { count, width, storage, values, offsets } = this.rows;
    const wide = isWide(this.projection.dtype);
    const size = bytesOf(storage);
    if (offsets === undefined) {
      this.job.call(
        "packRows",
        values + first * size,
        isWide(storage),
        width * size,
        count,
        columns,
        strip,
        this.unit,
        wide,
      );
    } else {
      this.job.call("packSparseRows", offsets, values, count, first, columns, strip, this.unit, wide);
    }
    return strip;
  }

  /** Packs whole rows, followed by zeros up to `width`. */
  packPadded(width: number, strip: number): number {
    const { d } = this.projection;
    if (width > d) this.job.call("clear", strip + d * this.unit, (width - d) * this.unit);
    return this.pack(0, d, strip);
  }

  /** Writes coordinates, times `scale`, to the output columns from `first` on. */
  unpack(strip: number, scale: number, first = 0, count = this.projection.k - first): void {
    const { k, dtype } = this.projection;
    const size = bytesOf(dtype);
    const target = this.target + first * size;
    this.job.call("unpackRows", strip, this.unit, count, this.rows.count, scale, target, k * size, isWide(dtype));
  }
}
