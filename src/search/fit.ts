// The search for the fewest columns that hold, or for the least distortion at a given number.
// Each attempt has a fresh seed, first checks the rows that failed before, stops at its first violation, and reuses the
// original rows' dot products.
import { usageError } from "../base/errors.js";
import type { Reporter } from "../base/events.js";
import { grouped, rounded } from "../base/wording.js";
import type { PairTolerance, Tally } from "../check/tally.js";
import type { Attempt, DescentPoint } from "../check/verdict.js";
import type { Projection } from "../projection/projection.js";
import {
  Directions,
  hybridDraws,
  isFitted,
  obliviousDraws,
  projectionAt,
  type Draws,
  type Template,
} from "./candidates.js";
import { PrincipalFinder } from "./principal/finder.js";
import { recordAttempt, seedOf, type SearchPlan } from "./redraw.js";
import type { Trials } from "./trials.js";

/** Seeds tried at one k before the step down is halved. */
const PATIENCE = 5;
/** A distortion this small is rounding, which no further draw will better. */
export const NEGLIGIBLE = 1e-5;

export interface Fitted {
  /** The best that passed, or else the last tried. */
  projection: Projection;
  history: Attempt[];
  distortion: number;
  /** The check of every pair, if the search has made it. */
  tally?: Tally;
  descent?: DescentPoint[];
}

/** Most attempts of a fit fail by design, and are not news. */
export function tellOfAttempt(reporter: Reporter, event: ReturnType<typeof recordAttempt>): void {
  reporter.emit(event.violations ? { type: "debug", message: event.message } : event);
}

class Attempts {
  readonly history: Attempt[] = [];
  best?: Projection;
  last?: Projection;
  private distortion = Infinity;

  constructor(
    private readonly trials: Trials,
    private readonly firstSeed: number,
    private readonly options: SearchPlan,
  ) {
    trials.context.reporter.progress("attempts", 0, options.maxAttempts);
  }

  get attemptsLeft(): number {
    return this.options.maxAttempts - this.history.length;
  }

  get nextSeed(): number {
    return seedOf(this.firstSeed, this.history.length);
  }

  /** Tries a projection. If it holds within `eps` it becomes the best, and its distortion is returned. */
  async attempt(projection: Projection, eps = this.options.eps): Promise<number | undefined> {
    this.trials.context.reporter.progress("attempts", this.history.length, this.options.maxAttempts);
    const tally = await this.trials.screen(projection, { ...this.options, eps, span: 1 });
    const holds = tally.violations === 0;
    const outcome = holds ? `holds, distortion ${rounded(tally.distortion)}` : "fails";
    // How many violations an early stop has met depends on the threads, so only the fact is recorded.
    const event = recordAttempt(this.history, projection, holds ? 0 : 1, outcome);
    tellOfAttempt(this.trials.context.reporter, event);
    this.last = projection;
    if (holds) this.best = projection;
    if (holds || !this.best) this.distortion = tally.distortion;
    return holds ? tally.distortion : undefined;
  }

  async holds(projection: Projection): Promise<boolean> {
    return (await this.attempt(projection)) !== undefined;
  }

  result(): Fitted {
    this.trials.context.reporter.progress("attempts", this.options.maxAttempts, this.options.maxAttempts);
    const projection = this.best ?? this.last;
    if (!projection) throw new Error("the search made no attempt");
    return { projection, history: this.history, distortion: this.distortion };
  }
}

/** Climbs until a draw passes, then steps down, by less and less, for as long as attempts last. */
async function searchDraws(search: Attempts, draws: Draws, reserved: number): Promise<void> {
  const mayGoOn = (): boolean => search.attemptsLeft > reserved;
  for (let k = draws.start, growth = 0.01; !search.best && mayGoOn(); growth *= 1.5) {
    if (!(await search.holds(draws.at(k, search.nextSeed)))) k = Math.min(draws.most, Math.ceil(k * (1 + growth)));
  }
  let [step, misses] = [Math.ceil(0.03 * (search.best?.k ?? 0)), 0];
  while (search.best && search.best.k > draws.least && mayGoOn()) {
    if (await search.holds(draws.at(Math.max(draws.least, search.best.k - step), search.nextSeed))) {
      if (misses === 0) step *= 2;
      misses = 0;
    } else if (++misses % PATIENCE === 0) step = Math.ceil(step / 2);
  }
}

/** More directions never lose distance, so bisection finds the fewest that hold. `enough` of them are known to. */
async function bisectDirections(
  search: Attempts,
  directions: Directions,
  tooFew: number,
  enough: number,
): Promise<void> {
  while (enough - tooFew > 1 && search.attemptsLeft > 0) {
    const k = Math.floor((tooFew + enough) / 2);
    if (await search.holds(directions.projection(k, k, search.nextSeed))) enough = k;
    else tooFew = k;
  }
}

/** Looks for a k below `below` at which the principal directions alone hold. */
async function searchDirections(search: Attempts, directions: Directions, below: number): Promise<void> {
  if (directions.count === 0) await directions.grow();
  for (let tooFew = 0; search.attemptsLeft > 0;) {
    // The last attempt goes to the k most likely to hold.
    if (search.attemptsLeft === 1 && directions.count < below - 1) await directions.grow(below - 1);
    const k = Math.min(directions.count, below - 1);
    if (k <= tooFew) return;
    if (await search.holds(directions.projection(k, k, search.nextSeed)))
      return bisectDirections(search, directions, tooFew, k);
    tooFew = k;
    if (k < below - 1) await directions.grow();
  }
}

export async function fewestColumns(trials: Trials, template: Template, options: SearchPlan): Promise<Fitted> {
  const search = new Attempts(trials, template.seed, options);
  if (!isFitted(template)) {
    await searchDraws(search, obliviousDraws(template, trials.original.count, options), 0);
    return search.result();
  }
  const directions = new Directions(trials.context, trials.original, template);
  if (template.method === "hybrid") {
    const draws = await hybridDraws(trials, directions, template.d, options);
    // So many directions span the rows, and keep every distance. Draws that need about as many have nothing to offer.
    const spanning = directions.most;
    if (draws.start >= spanning) {
      await directions.grow(spanning);
      await search.holds(directions.projection(spanning, spanning, search.nextSeed));
    }
    // Attempts are set aside for the directions alone.
    const reserved = Math.min(options.maxAttempts - Number(draws.start < spanning), 12);
    if (!search.best || draws.hasChance?.(spanning - 1)) await searchDraws(search, draws, reserved);
  }
  await searchDirections(search, directions, Math.min(search.best?.k ?? Infinity, directions.most + 1));
  return search.result();
}

export async function leastDistortion(
  trials: Trials,
  template: Template,
  k: number,
  options: SearchPlan,
): Promise<Fitted> {
  const search = new Attempts(trials, template.seed, options);
  let distortion = Number.MAX_VALUE;
  const tryToBetter = async (projection: Projection): Promise<void> => {
    distortion = (await search.attempt(projection, distortion * (1 - Number.EPSILON))) ?? distortion;
  };
  let draw = (seed: number): Projection => projectionAt(template, k, seed);
  if (isFitted(template)) {
    checkFittedWidth(template, k);
    const directions = new Directions(trials.context, trials.original, template);
    await directions.grow(k);
    await tryToBetter(
      directions.projection(template.method === "pca" ? k : Math.min(k, directions.count), k, search.nextSeed),
    );
    if (template.method === "pca" || distortion < NEGLIGIBLE) return search.result();
    const [{ principal }] = await directions.survey(trials, (remainders) => remainders.likelyEps(k, options), k);
    draw = (seed) => directions.projection(principal, k, seed);
  }
  while (search.attemptsLeft > 0 && distortion >= NEGLIGIBLE) await tryToBetter(draw(search.nextSeed));
  return search.result();
}

export function checkFittedWidth({ d, method }: Template, k: number): void {
  if (k > d) throw usageError(`--k ${k} is more than the ${grouped(d)} columns that ${method} can keep.`);
}

/** So many violations are expected of a draw that none of a search's draws will pass. */
const OUT_OF_REACH = 25;

/** Whether `hybrid` has any chance to hold with k columns, by its directions alone or by a lucky draw. */
export async function hybridMayHold(
  trials: Trials,
  template: Template,
  k: number,
  band: PairTolerance,
): Promise<boolean> {
  if (k < 1 || !PrincipalFinder.fits(trials.context, trials.original)) return false;
  const directions = new Directions(trials.context, trials.original, template);
  await directions.grow(k);
  const exact = Math.min(k, directions.count);
  const { eps, metric } = band;
  const alone = await trials.screen(directions.projection(exact, exact, template.seed), { eps, metric, span: 1 });
  const surveyed = alone.violations
    ? await directions.survey(trials, (remainders) => remainders.expectedViolations(k, band), k)
    : [];
  directions.release();
  return !alone.violations || surveyed[0].expectedViolations(k, band) < OUT_OF_REACH;
}
