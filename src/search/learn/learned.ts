// `fit --method learned`: the fewest columns, or the least distortion, that the optimiser can reach.
// It has the aim of NuMax (Hegde and others, 2015), but uses plain descent. It starts from a matrix like `hybrid`'s. Once
// every pair holds, it drops the weakest directions of the output and goes on from there. At the end it runs `hybrid` itself,
// if that has any chance of doing better.
import { usageError } from "../../base/errors.js";
import { clamp } from "../../base/numbers.js";
import { byteSize, grouped, plural, rounded } from "../../base/wording.js";
import { columnsExpecting } from "../../bounds/expectation.js";
import type { Tally } from "../../check/tally.js";
import type { Attempt } from "../../check/verdict.js";
import { matrixOf } from "../../pipeline/matrix.js";
import { boundFor } from "../../projection/dimension.js";
import type { Projection } from "../../projection/projection.js";
import type { Template } from "../candidates.js";
import {
  NEGLIGIBLE,
  checkFittedWidth,
  fewestColumns,
  hybridMayHold,
  leastDistortion,
  tellOfAttempt,
  type Fitted,
} from "../fit.js";
import { recordAttempt, type SearchPlan } from "../redraw.js";
import type { Trials } from "../trials.js";
import type { Weights } from "./learner.js";
import { PairFit, type Reached } from "./pair-fit.js";

const STEPS_AN_ATTEMPT = 10;
/** The first attempt has this many times fewer columns than a random draw needs. */
const FIRST_SAVING = 6;
/** A map that took s steps to hold is narrowed by this over s of its columns. */
const SLACK_STEPS = 14;
/** No one attempt takes more than this share of all the steps, unless that is too few to be of use. */
const [SHARE_AN_ATTEMPT, FEWEST_STEPS] = [0.25, 50];

class LearnedSearch {
  readonly fit: PairFit;
  readonly history: Attempt[] = [];
  /** The maps that held, the best last. */
  readonly held: Reached[] = [];
  private readonly mostSteps: number;

  constructor(
    readonly trials: Trials,
    readonly template: Template,
    readonly plan: SearchPlan,
  ) {
    this.fit = new PairFit(trials, template, plan.metric);
    this.mostSteps = Math.max(FEWEST_STEPS, STEPS_AN_ATTEMPT * plan.maxAttempts);
  }

  /** The last attempt is kept for `hybrid`, unless it is the only one. */
  get mayGoOn(): boolean {
    return this.fit.steps < this.mostSteps && this.history.length < Math.max(1, this.plan.maxAttempts - 1);
  }

  /** What `hybrid` would start from. As many directions as the rows span are all kept exactly. */
  start(k: number): Promise<Weights> {
    return this.fit.learner.start(k, k >= this.fit.learner.rank ? k : Math.floor(k / 2));
  }

  async attempt(start: Weights, eps: number): Promise<Reached> {
    const { fit, mostSteps, plan } = this;
    const { reporter } = this.trials.context;
    // The steps usually run out before the attempts do.
    const made = this.history.length;
    const likely = Math.ceil(((mostSteps - fit.steps) * (made + 1)) / (fit.steps + FEWEST_STEPS));
    reporter.progress("attempts", made, Math.min(plan.maxAttempts, made + likely));
    const allowed = Math.min(mostSteps - fit.steps, Math.max(FEWEST_STEPS, SHARE_AN_ATTEMPT * mostSteps));
    const reached = await fit.reach(start, eps, allowed);
    const outcome = `${reached.holds ? `holds, distortion ${rounded(reached.distortion)}` : "fails"}, after ${plural(reached.steps, "step")}`;
    tellOfAttempt(reporter, recordAttempt(this.history, fit.projectionOf(start), Number(!reached.holds), outcome));
    if (reached.holds) this.held.push(reached);
    return reached;
  }

  /** The best map that holds in every way that it may be written. */
  async confirmed(): Promise<Confirmed | undefined> {
    for (const { weights } of this.held.toReversed()) {
      const projection = this.fit.projectionOf(weights);
      const tally = await this.trials.check(projection, { ...this.plan, pairs: undefined });
      if (!tally.violations) return { projection, tally };
    }
    return undefined;
  }

  /** What `hybrid` found, as a plain matrix. */
  async plain(projection: Projection): Promise<Weights> {
    return { k: projection.k, values: await matrixOf(this.trials.context, projection) };
  }

  result(projection: Projection, distortion: number, tally?: Tally): Fitted {
    this.trials.context.reporter.progress("attempts", this.history.length, this.history.length);
    return { projection, distortion, tally, history: this.history, descent: this.fit.descent };
  }
}

interface Confirmed {
  projection: Projection;
  tally: Tally;
}

function checkRoom({ fit, trials, template }: LearnedSearch, k: number): void {
  if (k <= fit.learner.mostColumns) return;
  throw usageError(
    `learned cannot optimise ${plural(k, "column")} of ${grouped(template.d)} weights in a memory budget of ${byteSize(trials.context.memory)}. Raise it with --memory, or use --method sparse.`,
  );
}

/** Finds a k that holds, then narrows the map by less and less. */
async function narrow(search: LearnedSearch): Promise<void> {
  const { plan, fit, template } = search;
  const { eps, metric } = plan;
  const most = Math.min(fit.learner.rank, fit.learner.mostColumns);
  const oblivious = columnsExpecting(
    boundFor({ method: "orthogonal", metric }, template.d),
    fit.learner.rows.count,
    eps,
    1,
  );
  let tooFew = 0;
  for (
    let k = clamp(Math.round(oblivious / FIRST_SAVING), 1, most);
    !search.held.length && tooFew < most && search.mayGoOn;
    k = Math.min(2 * k, most)
  )
    if (!(await search.attempt(await search.start(k), eps)).holds) tooFew = k;

  for (
    let best = search.held.at(-1);
    best && best.weights.k - 1 > tooFew && search.mayGoOn;
    best = search.held.at(-1)
  ) {
    const { k } = best.weights;
    // The steps that a width took tell how much slack it has left.
    const share = clamp(SLACK_STEPS / (best.steps + 1), 0.03, 0.4);
    const next = Math.max(Math.min(k - 1, Math.round(k * (1 - share))), tooFew ? Math.floor((tooFew + k + 1) / 2) : 1);
    if (!(await search.attempt(await fit.learner.narrowed(best.weights, next), eps)).holds) tooFew = next;
  }
}

export async function learnFewestColumns(trials: Trials, template: Template, plan: SearchPlan): Promise<Fitted> {
  const search = new LearnedSearch(trials, template, plan);
  checkRoom(search, 1);
  await narrow(search);
  const own = await search.confirmed();
  const asHybrid: Template = { ...template, method: "hybrid" };
  if (own && !(await hybridMayHold(trials, asHybrid, own.projection.k - 1, plan)))
    return search.result(own.projection, own.tally.distortion, own.tally);

  const hybrid = await fewestColumns(trials.quietly(), asHybrid, plan);
  if (own && own.projection.k <= hybrid.projection.k)
    return search.result(own.projection, own.tally.distortion, own.tally);
  const weights = await search.plain(hybrid.projection);
  const plain = search.fit.projectionOf(weights);
  const tally = await trials.check(plain, { ...plan, pairs: undefined });
  // A pair on the very edge may hold only under hybrid's own order of summation.
  const chosen =
    tally.violations && hybrid.distortion <= plan.eps ? { ...hybrid, tally: undefined } : { projection: plain, tally };
  const violations = Number(hybrid.distortion > plan.eps);
  if (violations && own) return search.result(own.projection, own.tally.distortion, own.tally);
  tellOfAttempt(
    trials.context.reporter,
    recordAttempt(search.history, chosen.projection, violations, `${violations ? "fails" : "holds"}, from hybrid`),
  );
  return search.result(chosen.projection, hybrid.distortion, chosen.tally);
}

export async function learnLeastDistortion(
  trials: Trials,
  template: Template,
  k: number,
  plan: SearchPlan,
): Promise<Fitted> {
  const search = new LearnedSearch(trials, template, plan);
  checkFittedWidth(template, k);
  checkRoom(search, k);
  const start = await search.start(k);
  let best = await search.fit.reach(start, 1, 0);
  // Each attempt aims at a share of the least distortion so far, and more modestly after a miss.
  for (let gain = 0.4; gain > 0.004 && best.distortion > NEGLIGIBLE && search.mayGoOn;) {
    const reached = await search.attempt(best.weights, (1 - gain) * Math.min(best.distortion, 1));
    if (reached.distortion < best.distortion) best = reached;
    if (!reached.holds) gain /= 3;
    else if (reached.steps > 2 * FEWEST_STEPS) gain /= 2;
  }
  const everyPair = { ...plan, pairs: undefined };
  const measured = async (projection: Projection): Promise<[Projection, number]> => [
    projection,
    (await trials.check(projection, { ...everyPair, eps: Number.MAX_VALUE, span: 1 })).distortion,
  ];
  let chosen = await measured(search.fit.projectionOf(best.weights));
  const asHybrid: Template = { ...template, method: "hybrid" };
  if (await hybridMayHold(trials, asHybrid, k, { ...plan, eps: chosen[1] })) {
    const hybrid = await leastDistortion(trials.quietly(), asHybrid, k, plan);
    if (hybrid.distortion < chosen[1])
      chosen = await measured(search.fit.projectionOf(await search.plain(hybrid.projection)));
  }
  if (!search.history.length) recordAttempt(search.history, chosen[0], 0, "");
  return search.result(...chosen);
}
