// The two operations that search for a projection and certify it: the redraw loop, and fit.
import { DEFAULT_EPS } from "../bounds/bounds.js";
import { usageError } from "../errors.js";
import type { Dataset } from "../formats/missing.js";
import { Stream } from "../projection/method.js";
import type { Projection } from "../projection/projection.js";
import type { Data } from "../types.js";
import { checkAllPairs } from "../verify/all-pairs.js";
import { fewestColumns, leastDistortion } from "../verify/fit.js";
import { redrawUntilHolds, suggestK, type Found, type SearchOptions } from "../verify/redraw.js";
import { uniformPairs } from "../verify/sampled-pairs.js";
import { Budget, Trials } from "../verify/trials.js";
import type { SearchVerdict } from "../verify/verdict.js";
import { plural } from "../wording.js";
import { examine, factorsOf, storeRows, verdictOf, writeReport, type Stored } from "./checking.js";
import type { AnyOptions, FitOptions, RedrawOptions } from "./options.js";
import { inputRecord, openRows, savedProjection } from "./reading.js";
import { settleProjection } from "./reduce.js";
import { withSession, type Session } from "./session.js";
import { deliver, outputDtype, openDestination, type Destination } from "./writing.js";

const DEFAULT_ATTEMPTS = 100;

/** What a search settled on. Rows and the projection are written only when `verdict.ok`. */
export interface Searched {
  verdict: SearchVerdict;
  projection: Projection;
}

interface Setting {
  session: Session;
  command: "verify" | "fit";
  options: AnyOptions;
  dataset: Dataset;
  destination: Destination;
  /** All the rows. */
  stored: Stored;
}

async function prepare(
  session: Session,
  command: Setting["command"],
  data: Data,
  options: AnyOptions,
  saved?: Projection,
): Promise<Setting> {
  const dataset = await openRows(session, data, options, saved);
  const destination = await openDestination(session, options);
  if (destination.rows) await dataset.keep();
  const stored = await storeRows(
    session,
    dataset,
    Budget.original * session.memory,
    factorsOf(dataset, options, saved),
  );
  return { session, command, options, dataset, destination, stored };
}

function trialsOn({ session, dataset, destination, options: { precision } }: Setting, { store }: Stored): Trials {
  // With no rows to write, the promise is still kept for a later `reduce` to text.
  const trials = new Trials(session, dataset.name, store, { text: destination.text, precision });
  session.defer(() => trials.release());
  return trials;
}

function searchOptions(options: AnyOptions, eps = options.eps ?? DEFAULT_EPS): SearchOptions {
  const { metric = "squared", pairs, seed, maxAttempts = DEFAULT_ATTEMPTS } = options;
  return { eps, metric, pairs, seed, maxAttempts };
}

async function conclude(
  setting: Setting,
  trials: Trials,
  checked: Stored,
  found: Found,
  extra: Partial<SearchVerdict> = {},
): Promise<Searched> {
  const { session, command, options, dataset, destination } = setting;
  const { tally, history } = found;
  const { eps } = tally.band;
  const projection = { ...found.projection, eps: eps > 0 && eps < 1 ? eps : undefined };
  const { method, seed, directions, d, k } = projection;
  // fit may screen with a sample, but its answer comes from all pairs.
  const asked = command === "fit" ? { ...options, pairs: undefined } : options;
  const examined = await trials.withReduced(projection, checked.store, (reduced) =>
    examine(session, checked, reduced, tally, asked),
  );
  const verdict: SearchVerdict = { ...examined.verdict, attempts: history.length, seed, method, history, ...extra };
  if (directions) verdict.principal = directions.length / d;
  else if (!verdict.ok && eps < 1) verdict.suggestedK = suggestK(found, checked.store.count);
  if (verdict.ok && command === "fit" && k >= verdict.d && options.k === undefined)
    session.reporter.warn("No fewer columns hold than the input has. Try a larger eps.");

  if (destination.report) await writeReport(destination.report, command, [dataset], options, { ...examined, verdict });
  const rows = setting.stored.store.count;
  // The rows are projected once more as they are written, so that they are the bytes that `reduce` gives.
  setting.stored.store.release();
  if (verdict.ok) await deliver(session, destination, { dataset, projection, rows, unwatched: true }, options);
  else await session.outputs.commit([destination.rows, destination.save, destination.labels]);
  return { verdict, projection };
}

/** Draws, checks every pair, and draws again with the next seed until they all hold. */
export function redraw(data: Data, given: RedrawOptions = {}): Promise<Searched> {
  const options: AnyOptions = given;
  return withSession(options, async (session) => {
    if (options.shard)
      throw usageError("--shard cannot go with the redraw loop. Reduce the shards, then use jl verify A B --shard.");
    const saved = await savedProjection(session, options);
    const setting = await prepare(session, "verify", data, options, saved);
    const { dataset, destination, stored } = setting;
    const first = settleProjection(session, dataset, destination, options, saved, stored.store.count);
    const search = searchOptions(options, options.eps ?? saved?.eps);
    const trials = trialsOn(setting, stored);
    // A saved projection is checked as it is, never redrawn.
    const found = await redrawUntilHolds(trials, first, saved ? { ...search, maxAttempts: 1 } : search);
    return conclude(setting, trials, stored, found);
  });
}

/** Splits the rows at random into those to fit and those to hold out. */
async function holdOut(
  { session, stored }: Setting,
  share: number,
  seed: number,
): Promise<[fitted: Stored, held: Stored]> {
  const { count } = stored.store;
  let wanted = Math.round(share * count);
  if (wanted < 2 || count - wanted < 2)
    throw usageError(`--holdout ${share} of ${plural(count, "row")} leaves fewer than two on one side.`);
  const draw = uniformPairs(session.engine, seed, Stream.holdout);
  const sides: [number[], number[]] = [[], []];
  for (let row = 0; row < count; row++) {
    const held = Number(draw(row)[0] * (count - row) < wanted);
    sides[held].push(row);
    wanted -= held;
  }
  const side = async (places: number[]): Promise<Stored> => {
    const store = await stored.store.subset(places, (Budget.original * session.memory * places.length) / count);
    session.defer(() => store.release());
    return { ...stored, store, places };
  };
  const split: [Stored, Stored] = [await side(sides[0]), await side(sides[1])];
  stored.store.release();
  return split;
}

/** The least four-digit decimal that is not below a distortion. */
function epsCovering(distortion: number): number {
  const nearest = Number(distortion.toPrecision(4));
  return nearest >= distortion
    ? nearest
    : Number((nearest + 10 ** (Math.floor(Math.log10(nearest)) - 3)).toPrecision(4));
}

/** Searches for the fewest columns that keep every pair of these rows within eps; or, given k, for the least distortion. */
export function fit(data: Data, given: FitOptions = {}): Promise<Searched> {
  const options: AnyOptions = given;
  return withSession(options, async (session) => {
    const { method = "hybrid", seed = 0, k, holdout } = options;
    const setting = await prepare(session, "fit", data, options);
    const { dataset, destination } = setting;
    const { width: d, dtype: own } = dataset.schema;
    const template = {
      method,
      seed,
      d,
      dtype: outputDtype(destination, options.dtype, own),
      input: inputRecord(dataset, options),
      given: options,
    };
    const [fitted, held] = holdout === undefined ? [setting.stored] : await holdOut(setting, holdout, seed);
    const trials = trialsOn(setting, fitted);
    const search = searchOptions(options);
    const { projection, history } = await (k === undefined
      ? fewestColumns(trials, template, search)
      : leastDistortion(trials, template, k, search));

    const everyPair = { ...search, pairs: undefined };
    if (k !== undefined && options.eps === undefined)
      everyPair.eps = epsCovering((await trials.check(projection, everyPair)).distortion);
    const tally = await trials.check(projection, everyPair);
    const heldTally =
      held &&
      (await trials.withReduced(projection, held.store, (reduced) =>
        checkAllPairs(session, held.store, reduced, everyPair),
      ));
    const extra = held && heldTally && { holdout: verdictOf(heldTally, held, projection.k, false) };
    return conclude(setting, trials, fitted, { projection, tally, history }, extra);
  });
}
