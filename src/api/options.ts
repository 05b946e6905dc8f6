// The options of the operations, and their checks. The command line's flags are these, spelled with dashes.
import { checkChoice, checkFraction, checkWhole } from "../checks.js";
import { usageError } from "../errors.js";
import type { Listener } from "../events.js";
import { KIB, LIMITS } from "../limits.js";
import { checkProjectionOptions, type ProjectionOptions } from "../projection/create.js";
import type { Projection } from "../projection/projection.js";
import { INPUT_FORMATS, MISSING_POLICIES, OUTPUT_FORMATS } from "../types.js";
import type { Metric, OutputFormat, ReadOptions, Shard } from "../types.js";
import { quoted } from "../wording.js";

export interface RunOptions {
  /** Default: one for each core, up to 16. */
  threads?: number;
  /** The budget in bytes for the matrix and for rows held. Default 1 GiB. */
  memory?: number;
  /** Receives notes, warnings, attempts and progress. Without it, nothing is told. */
  onEvent?: Listener;
}

export interface WriteOptions {
  /** Where the projected rows go; "-" is standard output. */
  output?: string;
  /** Default: by the extension of `output`, else CSV. */
  to?: OutputFormat;
  /** Significant digits in text output. Default: as many as read back exactly. */
  precision?: number;
  /** Where to save the projection. */
  save?: string;
  /** Where to write the carried columns, as CSV. */
  labels?: string;
  /** Default true. */
  escapeFormulas?: boolean;
}

export interface SavedProjectionOption {
  /** A projection, or the path of a projection file. */
  projection?: Projection | string;
}

export interface CheckingOptions {
  /** Default: the projection's, else 0.1. */
  eps?: number;
  metric?: Metric;
  /** Check a sample of this many pairs in place of all. */
  pairs?: number;
  /** Seeds the sample, and any projection that is drawn. Default 0. */
  seed?: number;
  /** Also report how many of each row's nearest neighbours, this many, survive. */
  neighbors?: number;
  /** Where to write an HTML report. */
  report?: string;
}

export interface ReduceOptions extends ReadOptions, ProjectionOptions, SavedProjectionOption, WriteOptions, RunOptions {
  output: string;
  shard?: Shard;
}

export interface VerifyOptions extends ReadOptions, CheckingOptions, SavedProjectionOption, RunOptions {
  shard?: Shard;
}

export interface RedrawOptions
  extends ReadOptions, ProjectionOptions, SavedProjectionOption, CheckingOptions, WriteOptions, RunOptions {
  /** Default 100. */
  maxAttempts?: number;
}

export interface FitOptions extends Omit<RedrawOptions, "projection" | "n" | "bound" | "delta"> {
  /** The share of rows to leave out of the fit and check apart. */
  holdout?: number;
}

export type AnyOptions = Partial<ReduceOptions> & VerifyOptions & RedrawOptions & FitOptions;

const MOST_NEIGHBORS = 10_000;

function checkReadOptions({ from, missing, decimal, delimiter, keep, drop }: ReadOptions): void {
  checkChoice("--from", from, INPUT_FORMATS);
  checkChoice("--missing", missing, MISSING_POLICIES);
  if (decimal !== undefined && !/^[.,]$/.test(decimal))
    throw usageError(`--decimal must be a point or a comma, not ${quoted(decimal)}.`);
  if (delimiter !== undefined && (!/^[^\0\r\n"\d.+\-eE]$/.test(delimiter) || delimiter > "\x7f")) {
    throw usageError(
      `--delimiter must be tab, space or one ASCII character that is no quote or part of a number, not ${quoted(delimiter)}.`,
    );
  }
  if (![keep ?? [], drop ?? []].every(Array.isArray))
    throw usageError("keep and drop must be arrays of column names or numbers.");
}

export function checkOptions(options: AnyOptions): void {
  checkProjectionOptions(options);
  checkReadOptions(options);
  checkWhole("--threads", options.threads, 1, LIMITS.threads);
  checkWhole("--memory, in bytes,", options.memory, KIB);
  checkChoice("--to", options.to, OUTPUT_FORMATS);
  checkWhole("--precision", options.precision, 1, 17);
  checkWhole("--pairs", options.pairs, 1);
  checkWhole("--neighbors", options.neighbors, 1, MOST_NEIGHBORS);
  checkWhole("--max-attempts", options.maxAttempts, 1);
  checkFraction("--holdout", options.holdout);
  if (!options.shard) return;
  checkWhole("N in --shard I/N", options.shard.count ?? NaN, 1, 2 ** 32);
  checkWhole("I in --shard I/N", options.shard.index ?? NaN, 1, options.shard.count);
}
