// Uses every type, option and result field that the release of projection file 3 added. It is compiled and never run.
import * as jl from "jl-reduce";
import * as web from "jl-reduce/web";
import { any, type Knowing } from "./types.js";

const data = any<jl.Data>();
const reading = { from: any<"h5ad" | "u8bin" | "i8bin">(), select: ["a"], skipLines: 1 };
const preparing = { prepare: any<string | string[]>(), quantize: "int4" as const };
const shared = { ...reading, ...preparing };

const writing = { ...shared, output: "out", to: "h5ad" as const, escapeFormulas: false };
writing satisfies jl.ReduceOptions & Knowing<jl.ReduceOptions, typeof writing>;
writing satisfies jl.RedrawOptions & Knowing<jl.RedrawOptions, typeof writing>;
writing satisfies jl.FitOptions & Knowing<jl.FitOptions, typeof writing>;
shared satisfies jl.VerifyOptions & Knowing<jl.VerifyOptions, typeof shared>;
shared satisfies jl.RecallOptions & Knowing<jl.RecallOptions, typeof shared>;

const projection = jl.createProjection({ ...preparing, d: 24, k: 2, scale: 0.5, offset: [0, 0] });
[projection.offset, projection.rowMean] satisfies (readonly number[] | undefined)[];
projection.precision satisfies number | undefined;
projection.prepare satisfies readonly { step: string }[] | undefined;
projection.input?.names satisfies readonly string[] | undefined;

type VarianceFitted = Promise<{ verdict: jl.VarianceVerdict; projection: jl.Projection }>;
jl.fit(data, any<jl.VarianceFitOptions>()) satisfies VarianceFitted;
jl.fit(data, { ...writing, variance: 0.9 }) satisfies VarianceFitted;
jl.fit(data, { for: "variance", k: "25%" }) satisfies VarianceFitted;
jl.fit(data, { bytes: any<number | number[]>(), queries: data, rescore: 30 }) satisfies Promise<{
  verdict: jl.NeighborVerdict;
}>;

const components = any<jl.VarianceVerdict>();
components satisfies { ok: boolean; explainedVariance: number; shares: number[]; settled: number };
components satisfies { n: number; d: number; k: number; target?: number; quantize?: string; warnings?: string[] };

type Choice = { bytes: number; type: string; k: number; bytesPerRow: number; recall: number; best: boolean };
const [fitted, measured] = [any<jl.NeighborVerdict>(), any<jl.RecallResult>()];
fitted.choices satisfies Choice[] | undefined;
[fitted.confirmed, fitted.ownQueries, measured.euclidean] satisfies (true | undefined)[];
[fitted.copies, fitted.trainingQueries, fitted.rescore] satisfies (number | undefined)[];
[components.prepare, fitted.prepare, measured.prepare, any<jl.Verdict>().prepare] satisfies (string[] | undefined)[];

web.createProjection({ ...any<web.ProjectionOptions>(), d: 24 }) satisfies web.Projection;
const onEvent = (event: web.JlEvent): string => event.type;
const projector: web.Projector = await web.createProjector(web.parseProjection(""), { memory: 2 ** 20, onEvent });
projector.row([1, 2]) satisfies Promise<Float32Array | Float64Array>;
