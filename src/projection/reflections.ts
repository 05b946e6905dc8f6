// The operator of the methods made of Householder reflections. Any principal directions are turned onto the first
// coordinates and kept exactly; the remaining coordinates are projected onto a uniformly random subspace.
import type { Job } from "../kernels/job.js";
import { STRIP, bytesOf, isWide } from "../kernels/layout.js";
import { MIB } from "../limits.js";
import { clamp, runs, sum } from "../numbers.js";
import { Stream, type Operator, type OperatorContext } from "./method.js";
import { drawPanels, type Panel } from "./panels.js";
import type { Projection } from "./projection.js";
import { Strip } from "./strips.js";

const BLOCK = 4;

function principalCount({ directions, d }: Projection): number {
  return directions ? directions.length / d : 0;
}

function panelBytes({ first, count }: Panel, width: number, projection: Projection): number {
  const floats = Array.from(runs(count, BLOCK), (block) => 16 + BLOCK * (width - first - block.first));
  return sum(floats) * bytesOf(projection.dtype);
}

/** A strip, a block of reflections with the room to draw it, and any directions in both their forms. */
export function reflectionWorkspace(projection: Projection): number {
  return (
    Math.max(projection.d, projection.k) * (2 * STRIP + principalCount(projection) * (8 + bytesOf(projection.dtype)))
  );
}

type StripStep = (job: Job, strip: number) => void;

function reflect(job: Job, strip: number, width: number, panel: Panel, blocks: number, wide: boolean): void {
  job.call("reflectStrip", strip, width, panel.first, panel.count, blocks, job.scratch("dots", BLOCK * STRIP), wide);
}

async function principalStep({ engine, arena, projection }: OperatorContext): Promise<StripStep> {
  const { d, dtype, directions } = projection;
  if (!directions?.length) return () => undefined;
  const wide = isWide(dtype);
  const all = { first: 0, count: principalCount(projection) };
  const blocks = arena.take(panelBytes(all, d, projection));
  const signs = arena.take(all.count * bytesOf(dtype));
  const setup = engine.job();
  const vectors = setup.arena.take(directions.length * 8);
  engine.heap.f64(vectors, directions.length).set(directions);
  await engine.run(setup.call("reflectionsFromDirections", vectors, all.count, d, blocks, signs, wide));
  return (job, strip) => {
    reflect(job, strip, d, all, blocks, wide);
    job.call("scaleCoordinates", strip, STRIP, signs, all.count, wide);
  };
}

export async function reflectionOperator(context: OperatorContext): Promise<Operator> {
  const { projection } = context;
  const { seed, k, dtype } = projection;
  const wide = isWide(dtype);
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
    size: BLOCK * clamp(Math.floor(MIB / (BLOCK * rest * bytesOf(dtype))), 1, 16),
    bytes: (panel) => panelBytes(panel, rest, projection),
    draw(job, { first, count }, target) {
      const scratch = job.scratch("normals", BLOCK * (rest + 4) * 8);
      job.call("drawReflections", seed, Stream.orthogonal, rest, first, count, target, scratch, wide);
    },
  });
  return {
    redraws: panels.redraws,
    bytesPerRow: width * bytesOf(dtype),
    apply(job, rows, target) {
      const strips = Strip.split(job, projection, rows, target, STRIP);
      const packed = strips.map((strip) => strip.packPadded(width, job.arena.take(width * STRIP)));
      for (const strip of packed) turnToPrincipal(job, strip);
      panels.forEach(job, (panel, blocks) => {
        for (const strip of packed) reflect(job, strip + principal * STRIP, rest, panel, blocks, wide);
      });
      strips.forEach((strip, index) => {
        if (principal) strip.unpack(packed[index], 1, 0, principal);
        if (kept) strip.unpack(packed[index] + keptFrom * STRIP, Math.sqrt(rest / kept), principal);
      });
    },
  };
}
