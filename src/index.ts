// The library. Whatever is exported here is kept for ever; docs/library.md describes it.
export { targetDimension, type DimensionOptions } from "./projection/dimension.js";
export { createProjection, type ProjectionOptions } from "./projection/create.js";
export type { Projection } from "./projection/projection.js";
export { loadProjection, saveProjection } from "./api/projection-file.js";
export { createProjector, type Projector } from "./api/projector.js";
export { reduce } from "./api/reduce.js";
export { verify } from "./api/verify.js";
export { fit, redraw } from "./api/search.js";
export type { FitOptions, RedrawOptions, ReduceOptions, VerifyOptions } from "./api/options.js";
export type { SearchVerdict, Verdict } from "./verify/verdict.js";
export type { Data } from "./types.js";
export type { JlEvent } from "./events.js";
export { JlError } from "./errors.js";
