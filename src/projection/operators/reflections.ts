// The operator of the methods made of Householder reflections. Any principal directions are turned onto the first
// coordinates and kept exactly; the remaining coordinates are projected onto a uniformly random subspace.
import { MIB } from "../../base/limits.js";
import { clamp, runs, sum } from "../../base/numbers.js";
import { REFLECTION_BLOCK, REFLECTION_HEADER, STRIP } from "../../kernels/generated/layout.js";
import { past, type Pointer } from "../../kernels/pointer.js";
import type { Job } from "../../runtime/job.js";
import { DenseRows, bytesOf } from "../../runtime/rows.js";
import { Stream, type Operator, type OperatorContext } from "../method.js";
import type { Projection } from "../projection.js";
import { drawPanels, type Panel } from "./panels.js";
import { Strip } from "./strips.js";

function principalCount({ directions, d }: Projection): number {
  return directions ? directions.length / d : 0;
}

function panelBytes({ first, count }: Panel, width: number, projection: Projection): number {
  const floats = Array.from(
    runs(count, REFLECTION_BLOCK),
    (block) => REFLECTION_HEADER + REFLECTION_BLOCK * (width - first - block.first),
  );
  return sum(floats) * bytesOf(projection.dtype);
}

/** A strip, a block of reflections with the room to draw it, and any directions in both their forms. */
export function reflectionWorkspace(projection: Projection): number {
  return (
    Math.max(projection.d, projection.k) * (2 * STRIP + principalCount(projection) * (8 + bytesOf(projection.dtype)))
  );
}

/** Strips that lie `stripBytes` apart. One call takes a few, so that they can share the loading of each weight. */
interface StripGroup {
  strip: Pointer;
  strips: number;
  stripBytes: number;
}

const STRIPS_A_CALL = 4;

type StripStep = (job: Job, group: StripGroup) => void;

function reflect(job: Job, given: StripGroup & Panel & { width: number; blocks: Pointer; float64: boolean }): void {
  job.reflectStrip({ ...given, dots: job.scratch("dots", REFLECTION_BLOCK * STRIP) });
}

async function principalStep({ engine, arena, projection }: OperatorContext): Promise<StripStep> {
  const { d, dtype, directions } = projection;
  if (!directions?.length) return () => undefined;
  const float64 = dtype === "float64";
  const all = { first: 0, count: principalCount(projection) };
  const blocks = arena.take(panelBytes(all, d, projection));
  const signs = arena.take(all.count * bytesOf(dtype));
  await engine.runNow((job) => {
    const vectors = DenseRows.allocate(job.arena, { count: all.count, width: d }, "float64");
    vectors.values.set(directions);
    job.reflectionsFromDirections({ directions: vectors.pointer, count: all.count, width: d, blocks, signs, float64 });
  });
  return (job, group) => {
    reflect(job, { ...group, ...all, width: d, blocks, float64 });
    for (let at = 0; at < group.strips; at++) {
      const strip = past(group.strip, at * group.stripBytes);
      job.scaleCoordinates({ strip, unit: STRIP, factors: signs, count: all.count, float64 });
    }
  };
}

export async function reflectionOperator(context: OperatorContext): Promise<Operator> {
  const { projection } = context;
  const { seed, k, dtype } = projection;
  const float64 = dtype === "float64";
  // More outputs than inputs: the row is padded with zeros, which keeps every distance.
  const width = Math.max(projection.d, k);
  const principal = principalCount(projection);
  const rest = width - principal;
  const kept = k - principal;
  // After m reflections both the first m coordinates and the others are uniformly random subspaces.
  const reflections = Math.min(kept, rest - kept);
  const keptFrom = principal + (reflections === kept ? 0 : reflections);

  const turnToPrincipal = await principalStep(context);
  const panels = await drawPanels(context, {
    total: reflections,
    size: REFLECTION_BLOCK * clamp(Math.floor(MIB / (REFLECTION_BLOCK * rest * bytesOf(dtype))), 1, 16),
    bytes: (panel) => panelBytes(panel, rest, projection),
    draw(job, { first, count }, target) {
      const scratch = job.scratch("normals", REFLECTION_BLOCK * (rest + 4) * 8);
      job.drawReflections({
        seed,
        stream: Stream.orthogonal,
        width: rest,
        first,
        count,
        blocks: target,
        scratch,
        float64,
      });
    },
  });
  return {
    redraws: panels.redraws,
    bytesPerRow: width * bytesOf(dtype),
    apply(job, rows, target) {
      const strips = Strip.split(job, rows, target, STRIP);
      const stripBytes = width * STRIP;
      const start = job.arena.take(strips.length * stripBytes);
      const packed = strips.map((strip, index) => strip.packPadded(width, past(start, index * stripBytes)));
      const groups = Array.from(runs(strips.length, STRIPS_A_CALL), ({ first, count }) => ({
        strip: packed[first],
        strips: count,
        stripBytes,
      }));
      for (const group of groups) turnToPrincipal(job, group);
      panels.forEach(job, (panel, blocks) => {
        for (const group of groups)
          reflect(job, {
            ...group,
            ...panel,
            strip: past(group.strip, principal * STRIP),
            width: rest,
            blocks,
            float64,
          });
      });
      strips.forEach((strip, index) => {
        if (principal) strip.unpack(packed[index], 1, 0, principal);
        if (kept) strip.unpack(past(packed[index], keptFrom * STRIP), Math.sqrt(rest / kept), principal);
      });
    },
  };
}
