import {
  DTYPES,
  METHOD_NAMES,
  QUANTIZATIONS,
  type Dtype,
  type MethodName,
  type Quantization,
} from "../base/choices.js";
import { usageError } from "../base/errors.js";
import { Reporter, type Listener } from "../base/events.js";
import { LIMITS } from "../base/limits.js";
import { roundUp } from "../base/numbers.js";
import { checkChoice, checkWhole } from "../base/validate.js";
import { grouped, listed } from "../base/wording.js";
import { DEFAULT_EPS } from "../bounds/bounds.js";
import {
  checkBoundOptions,
  chooseDimension,
  isProven,
  refuseFitted,
  whatIsProven,
  type BoundOptions,
  type Choice,
} from "./dimension.js";
import { DEFAULT_METHOD, METHODS } from "./methods/index.js";
import { outputTypeOf } from "./output-types.js";
import type { MethodParameters, Projection } from "./projection.js";
import { withoutShare, type WithShare } from "./share.js";
import { ALL_DIGITS, checkScale, checkWholeGroups, stagesOf } from "./stages.js";
import { hasLearned, parseSteps, type PrepareOption } from "./steps.js";

export const PARAMETER_NAMES = ["nonzeros", "density", "shape", "factors"] as const;

/** How to choose a projection. */
export interface ProjectionOptions extends BoundOptions, MethodParameters {
  /** The output width. Without it, k comes from n and eps. */
  k?: number;
  /** The number of rows that the promise is to cover. */
  n?: number;
  /** Default 0. */
  seed?: number;
  dtype?: Dtype;
  /** A small type to write the rows in. */
  quantize?: Quantization;
  /** Significant digits in text output. Default: as many as read back exactly. */
  precision?: number;
}

export function checkProjectionOptions(options: ProjectionOptions): void {
  checkBoundOptions(options);
  checkWhole("--k", options.k, 1, LIMITS.k);
  checkWhole("--seed", options.seed, 0);
  checkChoice("--dtype", options.dtype, DTYPES);
  checkChoice("--quantize", options.quantize, QUANTIZATIONS);
  checkWholeGroups(options);
  checkWhole("--precision", options.precision, 1, ALL_DIGITS);
  if (options.precision !== undefined && outputTypeOf(options).whole)
    throw usageError(`--precision is for fractions, and the output is ${options.quantize}. Leave it out.`);
}

/** For an operation that learns d later, and so takes k as a share too. */
export function checkDrawingOptions(options: WithShare<ProjectionOptions>): void {
  checkProjectionOptions(withoutShare(options));
}

/** Checks a method's parameters and fills in their defaults. */
export function resolveParameters(method: MethodName, given: MethodParameters, d: number, k: number): MethodParameters {
  for (const name of PARAMETER_NAMES) {
    if (!given[name] && given[name] !== 0) continue;
    const owners = METHOD_NAMES.filter((other) => METHODS[other].accepts?.includes(name));
    if (!owners.includes(method))
      throw usageError(`--${name} belongs to --method ${listed(owners, "or")}, not ${method}.`);
  }
  return METHODS[method].parameters?.(given, d, k) ?? {};
}

/** Says so when the bound that gave k is not proven for the method. That is a warning if a certain chance was asked for. */
function tellOfProof({ method, bound }: Choice, options: ProjectionOptions, reporter: Reporter): void {
  if (isProven(bound, method)) return;
  const message = `The ${bound.name} bound proves ${whatIsProven(bound, method)}. Use jl reduce --verify to be sure.`;
  const isTuned = PARAMETER_NAMES.some((name) => options[name] !== undefined);
  if (METHODS[method].proof === "none" && (isTuned || options.delta !== undefined || options.bound !== undefined))
    reporter.warn(message);
  else reporter.note(message);
}

/** Measured: from so many reflections on, srht takes under half the time, and so many multiply-adds take seconds. */
const [MANY_REFLECTIONS, LONG_RUN] = [384, 2e11];

/** For a run whose method the user did not name. */
function tellOfSrht(
  { method, d, k }: Projection,
  rows: number,
  { bound }: ProjectionOptions,
  reporter: Reporter,
): void {
  const reflections = Math.min(k, d - k);
  if (method !== "orthogonal" || reflections < MANY_REFLECTIONS) return;
  if (rows * reflections * (2 * d - reflections) < LONG_RUN) return;
  const flags = `--method srht${bound === "dasgupta-gupta" ? " --bound exact" : ""}`;
  reporter.note(
    `For ${grouped(rows)} rows, ${flags} computes as many columns much sooner. It distorts as little in practice, but that is not proven.`,
  );
}

interface Circumstances {
  /** Every pair will be checked, so that it does not matter what is proven. */
  checked?: boolean;
  /** What to suggest first if the rows cannot be reduced. */
  advice?: string;
}

export function chooseProjection(
  options: ProjectionOptions,
  d: number,
  reporter: Reporter,
  { checked, advice }: Circumstances = {},
): Projection {
  refuseFitted(options.method);
  const { n, k, eps = DEFAULT_EPS, seed = 0, dtype = "float32" } = options;
  const drawn = (method: MethodName, columns: number): Projection => ({
    method,
    seed,
    d,
    k: columns,
    dtype,
    parameters: resolveParameters(method, options, d, columns),
    ...stagesOf(options),
  });
  if (k !== undefined) {
    if (k > d && !options.factors)
      reporter.warn(`--k ${k} is more than the ${grouped(d)} columns of the input, so the data grows.`);
    return drawn(options.method ?? DEFAULT_METHOD, k);
  }
  if (n === undefined) throw usageError("give --k, or --n so that k can follow from eps.");
  // Factors stand for rows far wider than they are, so any k is a reduction.
  const choice = chooseDimension({ ...options, n, d: options.factors ? undefined : d }, advice);
  if (choice.k > LIMITS.k)
    throw usageError(
      `eps ${eps} takes ${grouped(choice.k)} columns, and the limit is ${grouped(LIMITS.k)}. Use a larger eps.`,
    );
  const projection = withTolerance(drawn(choice.method, roundUp(choice.k, outputTypeOf(options).group ?? 1)), eps);
  if (choice.note) reporter.note(choice.note);
  if (!checked) tellOfProof(choice, options, reporter);
  if (!checked && !options.method) tellOfSrht(projection, n, options, reporter);
  return projection;
}

/** The projection with the promise that it was chosen or checked for. An eps of 1 or more promises too little to keep. */
export function withTolerance(projection: Projection, eps: number): Projection {
  return { ...projection, eps: eps > 0 && eps < 1 ? eps : undefined };
}

export function refuseFactors({ factors }: MethodParameters): void {
  if (factors)
    throw usageError(
      "--prepare cannot go with --factors, which are not the rows themselves. Write the rows out whole.",
    );
}

/** A projection for rows of d columns. Give `k`, or `n` and `eps`. For int8, give the `scale` too, and for int4 also the `offset`. */
export function createProjection(
  options: ProjectionOptions & PrepareOption & { d: number; onEvent?: Listener } & Pick<Projection, "scale" | "offset">,
): Projection {
  checkProjectionOptions(options);
  checkWhole("--d", options.d ?? NaN, 1, LIMITS.sparseWidth);
  checkScale(options);
  const { scale, offset } = options;
  const prepare = parseSteps(options);
  const learner = prepare.find((step) => !hasLearned(step));
  if (learner) throw usageError(`the step ${learner.step} learns from rows. Let reduce or fit make the projection.`);
  if (prepare.length) refuseFactors(options);
  return {
    ...chooseProjection(options, options.d, new Reporter(options.onEvent)),
    ...(prepare.length > 0 && { prepare }),
    ...(scale && { scale }),
    ...(offset && { offset }),
  };
}
