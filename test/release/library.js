// Calls a build's library, and notes its exports and the shapes of its results, events and errors.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { normalRows } from "../support/data.js";
import { fixture } from "../support/scratch.js";
import { shape } from "./facts.js";

const FORMATS = "json hdf5 mtx gct geo arff arrow safetensors word2vec bvecs ivecs fbin h5ad u8bin i8bin".split(" ");

/** The facts of each call. `folder` is an empty one to work in. */
export async function libraryOffers(root, folder) {
  const jl = await import(pathToFileURL(join(root, "dist/index.js")).href);
  const rows = normalRows(12, 24);
  const [saved, output] = [join(folder, "library.json"), join(folder, "library.npy")];
  const events = [];
  const onEvent = (event) => events.push(event);
  const projection = () => jl.createProjection({ d: 24, k: 4 });
  const projector = () => jl.createProjector(projection());
  const calls = {
    exports: () => ({ ...jl }),
    targetDimension: () => jl.targetDimension({ n: 1000 }),
    createProjection: () => jl.createProjection({ d: 10_000, n: 100, eps: 0.5, method: "sparse", nonzeros: 2 }),
    saveProjection: () => jl.saveProjection(saved, projection()),
    loadProjection: () => jl.loadProjection(saved),
    "Projector.row": async () => (await projector()).row(rows[0]),
    "Projector.block": async () => (await projector()).block(rows),
    "Projector.stream": async () => {
      const streamed = [];
      for await (const row of (await projector()).stream(rows)) streamed.push(row);
      return streamed;
    },
    reduce: () => jl.reduce(rows, { k: 30, output, onEvent }),
    verify: () => jl.verify(rows, output, { pairs: 20, neighbors: 2, onEvent }),
    redraw: () => jl.redraw(rows, { k: 8, eps: 0.2, maxAttempts: 2, onEvent }),
    fit: () => jl.fit(rows, { eps: 0.5, holdout: 0.25, onEvent }),
    "reduce, from a file": () => jl.reduce(fixture("samples.csv"), { k: 4, output, onEvent }),
    "Projector.close": async () => (await projector()).close().then(() => "closed"),
    "createProjection, for int8": () =>
      jl.createProjection({ d: 24, k: 4, metric: "cosine", quantize: "int8", scale: 1 }),
    "fit, for neighbours": () => jl.fit(rows, { recall: 0.5, neighbors: 2, quantize: "int8", onEvent }),
    recall: () => jl.recall(rows, rows, { neighbors: 2, rescore: 4, atLeast: 0.5, onEvent }),
    invert: () => jl.invert(normalRows(3, 4), { projection: projection(), output, onEvent }),
    "fit, for variance": () => jl.fit(rows, { variance: 0.5, prepare: ["standardize"], onEvent }),
    "fit, for bytes": () => jl.fit(rows, { bytes: 8, neighbors: 2, onEvent }),
    "createProjection, for int4": () =>
      jl.createProjection({ d: 24, k: 2, prepare: "unit", quantize: "int4", scale: 1, offset: [0, 0] }),
    "web exports": async () => ({ ...(await import(pathToFileURL(join(root, "dist/web.js")).href)) }),
    // A format that is known gets as far as opening the file.
    ...Object.fromEntries(
      FORMATS.map((from) => [`from ${from}`, () => jl.verify(join(folder, "absent"), rows, { from })]),
    ),
    "a bad option": () => jl.createProjection({ d: 24, k: 0 }),
    "bad data": () => jl.reduce([[1, 2], [3]], { k: 1, output }),
    "a missing file": () => jl.loadProjection(join(folder, "absent.json")),
  };

  const offers = {};
  for (const [name, call] of Object.entries(calls)) {
    try {
      offers[name] = shape(await call(), "result");
    } catch (error) {
      const { name: errorName, kind, message, cause } = error;
      const seen = { name: errorName, kind, message, cause: cause && { code: cause.code } };
      offers[name] = shape(seen, error instanceof jl.JlError ? "JlError" : "other error");
    }
  }
  return { ...offers, onEvent: events.flatMap((event) => shape(event, event.type)) };
}
