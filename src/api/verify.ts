import { DEFAULT_EPS } from "../bounds/bounds.js";
import { inputError, usageError } from "../errors.js";
import { isStandardInput } from "../formats/io/open-input.js";
import type { Data } from "../types.js";
import { checkPairs } from "../verify/check.js";
import type { Verdict } from "../verify/verdict.js";
import { grouped, plural } from "../wording.js";
import { examine, factorsOf, storeRows, writeReport } from "./checking.js";
import type { AnyOptions, VerifyOptions } from "./options.js";
import { openRows, savedProjection, shareOf } from "./reading.js";
import { withSession } from "./session.js";
import { openDestination } from "./writing.js";

/** Shares of the memory budget. The rest is for tiles in transit. */
const [ORIGINAL_SHARE, REDUCED_SHARE] = [0.5, 0.25];

/** Checks every pair of rows of `reduced` against the same pair of `original`. Reading options apply to `original`. */
export function verify(original: Data, reduced: Data, given: VerifyOptions = {}): Promise<Verdict> {
  const options: AnyOptions = given;
  return withSession(options, async (session) => {
    const { shard, metric = "squared" } = options;
    if (shard && (options.pairs || options.neighbors))
      throw usageError("--shard shares out the full check, so it cannot go with --pairs or --neighbors.");
    if ([original, reduced].every((data) => typeof data === "string" && isStandardInput(data)))
      throw usageError("only one of the two inputs can be standard input.");
    const saved = await savedProjection(session, options);
    const first = await openRows(session, original, options, saved);
    if (typeof reduced === "string") session.outputs.protect(reduced);
    const { report } = await openDestination(session, { report: options.report });

    const before = await storeRows(session, first, ORIGINAL_SHARE * session.memory, factorsOf(first, options, saved));
    const second = await openRows(session, reduced, {}, undefined, { originalCarried: before.firstCarried });
    const { store: after } = await storeRows(
      session,
      second,
      REDUCED_SHARE * session.memory,
      undefined,
      before.store.tileRows,
    );
    if (after.count !== before.store.count) {
      throw inputError(
        second.name,
        `it has ${plural(after.count, "row")}, and ${first.name} has ${grouped(before.store.count)}. The two must have the same rows in the same order.`,
      );
    }

    const eps = options.eps ?? saved?.eps ?? DEFAULT_EPS;
    const tally = await checkPairs(session, before.store, after, { ...options, eps, metric, share: shareOf(shard) });
    const found = await examine(session, before, after, tally, options);
    if (shard) found.verdict.shard = shard;
    if (report) await writeReport(report, "verify", [first, second], options, found);
    await session.outputs.commit();
    return found.verdict;
  });
}
