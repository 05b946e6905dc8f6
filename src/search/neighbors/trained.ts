// Projections of any width that are meant to keep neighbours, by each method, from one set of training rows.
//
// `learned` descends from the principal directions, or from a wider trained matrix less its weakest directions. A random
// rotation then evens out the columns, so that one scale suits all. A rotation chosen to avoid clipping cuts the squared error
// of int4 by a fifth, but gains no recall that 1,000 queries can show.
import type { Quantization } from "../../base/choices.js";
import { FREE_WORKSPACE } from "../../base/limits.js";
import { clamp } from "../../base/numbers.js";
import { StrayRecord } from "../../kernels/generated/layout.js";
import { metricOf } from "../../metrics/metrics.js";
import { outputTypeOf } from "../../projection/output-types.js";
import type { Projection } from "../../projection/projection.js";
import { stagesOf } from "../../projection/stages.js";
import { neighborsWithin } from "../../recall/nearest.js";
import type { RunContext } from "../../runtime/context.js";
import type { RowStore } from "../../store/row-store.js";
import { Directions, isFitted, obliviousDraws, projectionAt, type Template } from "../candidates.js";
import { learnerOn, type Weights } from "../learn/learner.js";
import type { Loss } from "../learn/loss.js";
import { neighborLoss, temperatureOf } from "../learn/neighbor-loss.js";
import { Budget } from "../trials.js";
import { balanced, meanRow } from "./balance.js";

/** Each row is trained against this many of its nearest. Rows further off made no difference to the recall. */
const NEIGHBORS_A_ROW = 128;
const MOST_TRAINING_ROWS = 16_000;
/** From the principal directions, and from a matrix that was trained a little wider. */
const [FIRST_STEPS, FURTHER_STEPS] = [14, 5];
/** Few rows are cheap, and slower to settle, so they take as many more steps as this many outputs allow. */
const [OUTPUTS_A_STEP, MOST_TIMES] = [1e6, 3];
const MOST_NARROWING = 1.6;
/** Training needs the order of the neighbours only roughly. */
const SLACK = 0.05;

/** A method that has seen the training rows, and gives a projection of any width from `least` to `most`. */
export interface TrainedMethod {
  least: number;
  most: number;
  at(k: number, quantize?: Quantization): Promise<Projection>;
  /** For `learned`: the same without any training, which is principal directions under a rotation. */
  untrained?: TrainedMethod;
  release(): void;
}

/** How many rows a fit may train on, so that they and their lists of neighbours stay in memory. */
export function trainingRowsWithin(memory: number): number {
  const room = Budget.reduced * Math.max(memory, FREE_WORKSPACE);
  return Math.min(MOST_TRAINING_ROWS, Math.floor(room / (NEIGHBORS_A_ROW * (StrayRecord.bytes + 24))));
}

/** Rows to train on. Any past the first `findable` are queries, which have neighbours and are nobody's. */
export interface Training {
  rows: RowStore;
  findable: number;
  /** Whether the widths are given, so that the time of a search for one can go to training. */
  isThorough: boolean;
}

function trainLearned(
  context: RunContext,
  { rows, findable, isThorough }: Training,
  template: Template,
): TrainedMethod {
  const metric = metricOf(template);
  const arena = context.engine.arena();
  const learner = learnerOn(context, rows, arena, template);
  const trained: Weights[] = [];
  let loss: Promise<Loss | undefined> | undefined;

  async function findLoss(): Promise<Loss | undefined> {
    const count = Math.min(NEIGHBORS_A_ROW, findable - 1);
    if (count < 2) return undefined;
    const lists = {
      count,
      ...(await neighborsWithin(context, rows, { metric, count, slack: SLACK, first: findable })),
    };
    // Rows whose neighbours are all equally near have no order to learn.
    return temperatureOf(lists) > 0 ? neighborLoss(context.engine, arena, learner.rows, lists, metric) : undefined;
  }

  const principal = (k: number): Promise<Weights> => learner.start(k, Math.min(k, learner.rank));

  async function descended(k: number): Promise<Weights> {
    const wider = trained
      .filter((other) => other.k >= k)
      .sort((a, b) => a.k - b.k)
      .at(0);
    if (wider?.k === k) return wider;
    // So many directions keep every distance as it is.
    if (k >= learner.rank) return principal(k);
    const isNear = wider && wider.k <= MOST_NARROWING * k;
    const start = await (isNear ? learner.narrowed(wider, k) : principal(k));
    const steps =
      (isNear ? FURTHER_STEPS : FIRST_STEPS) * clamp(OUTPUTS_A_STEP / (rows.count * k), isThorough ? 2 : 1, MOST_TIMES);
    loss ??= findLoss();
    const found = await loss;
    const weights = await learner.optimise(start, async (descent) => {
      if (found) await descent.run(found, 1 + steps, -Infinity);
      return descent.weights();
    });
    trained.push(weights);
    return weights;
  }

  const by = (weightsAt: (k: number) => Promise<Weights>): TrainedMethod => ({
    least: 1,
    most: Math.min(template.d, learner.mostColumns),
    async at(k, quantize) {
      const turned = await learner.rotated(await weightsAt(k));
      const { values } = outputTypeOf({ quantize }).signs ? balanced(turned, meanRow(rows, template.seed)) : turned;
      return { ...projectionAt(template, k, template.seed), ...stagesOf({ quantize }), matrix: values };
    },
    release() {
      learner.release();
      arena.release();
    },
  });
  return { ...by(descended), untrained: by(principal) };
}

function trainPrincipal(context: RunContext, rows: RowStore, template: Template): TrainedMethod {
  const directions = new Directions(context, rows, template);
  const isPure = template.method === "pca";
  return {
    least: 1,
    most: isPure ? directions.most : template.d,
    async at(k, quantize) {
      const wanted = isPure ? k : Math.ceil(k / 2);
      await directions.grow(wanted);
      return {
        ...directions.projection(isPure ? k : Math.min(wanted, directions.count), k, template.seed),
        ...stagesOf({ quantize }),
      };
    },
    release: () => directions.release(),
  };
}

export function train(context: RunContext, training: Training, template: Template): TrainedMethod {
  if (template.method === "learned") return trainLearned(context, training, template);
  if (isFitted(template)) return trainPrincipal(context, training.rows, template);
  const { least, most } = obliviousDraws(template, 2, { eps: 1, metric: metricOf(template) });
  return {
    least,
    most,
    at: (k, quantize) => Promise.resolve({ ...projectionAt(template, k, template.seed), ...stagesOf({ quantize }) }),
    release: () => undefined,
  };
}
