// A program written against a release keeps working. A build may offer more than fixtures/release lists, never less.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import * as jl from "../../src/index.js";
import { csv, normalRows } from "../support/data.js";
import { ROOT, fixture, scratch, until } from "../support/scratch.js";
import { commandLineOffers } from "./command-line.js";
import { libraryOffers } from "./library.js";
import { outputsOf } from "./stored.js";

const text = (name) => readFileSync(fixture(`release/${name}`), "utf8");
const FILES = readdirSync(fixture("release"), { recursive: true })
  .filter((name) => name.endsWith(".json"))
  .sort();

/** Each release, named in seven letters, with a digest of its record. The first one's stored files are in fixtures/golden. */
const RELEASES = {
  e9b4b62: "d7d3cefb738dcc7fad8ec9f3ce8339c645c473da9b3c0ded3421dc6adffb3b7e",
  ea8a05c: "3e36e8e1b17dd0b54480260c292644923b1e494a3d6be10d97a951eb01d96688",
  format3: "2f182679cc3f7b2748dda6dba8cada50b28c26774870f3cefb377b8cc05d736c",
};

test("every release's record is as it was made", () => {
  const hashes = {};
  for (const name of FILES) (hashes[name.slice(0, 7)] ??= createHash("sha256")).update(text(name));
  expect(Object.fromEntries(Object.entries(hashes).map(([name, hash]) => [name, hash.digest("hex")]))).toEqual(
    RELEASES,
  );
});

test("every command, flag, value, key, status, export, event and error that was released is still offered", async () => {
  const folder = scratch().path(".");
  const offered = { ...(await commandLineOffers(ROOT, folder)), ...(await libraryOffers(ROOT, folder)) };
  const lost = Object.keys(RELEASES).flatMap((release) =>
    Object.entries(JSON.parse(text(`${release}.json`))).flatMap(([use, facts]) =>
      facts.filter((fact) => !offered[use]?.includes(fact)).map((fact) => `${release}: ${use} => ${fact}`),
    ),
  );
  expect(lost).toEqual([]);
});

const STORED = FILES.filter((name) => name.endsWith(".outputs.json")).flatMap((name) =>
  Object.entries(JSON.parse(text(name))).map(([kind, outputs]) => [name.slice(0, 7), kind, outputs]),
);

test.each(STORED)(
  "the projection that %s stored for %s opens whole, and gives its bytes",
  async (release, kind, outputs) => {
    const [here, name] = [scratch(), `${release}/${kind}.json`];
    await jl.saveProjection(here.path("again.json"), await jl.loadProjection(fixture(`release/${name}`)));
    expect(here.text("again.json")).toBe(text(name));
    expect(await outputsOf(jl, kind, fixture(`release/${name}`), here.path("."))).toEqual(outputs);
  },
);

test("a strict TypeScript consumer of each release compiles against dist/index.d.ts", () => {
  const words = [join(ROOT, "node_modules/typescript/bin/tsc"), "-p", fileURLToPath(new URL(".", import.meta.url))];
  const { status, stdout } = spawnSync(process.execPath, words, { encoding: "utf8" });
  expect({ status, stdout }).toEqual({ status: 0, stdout: "" });
});

test.each(["SIGINT", "SIGTERM"])("%s ends a run as that signal, which a shell shows as 130 or 143", async (signal) => {
  const { child, seen, ended } = scratch().start("reduce --k 2");
  child.stdin.write(csv(normalRows(12, 24)));
  await until(() => seen.stdout);
  child.kill(signal);
  expect(await ended).toMatchObject({ signal });
});

test("a reader that closes the pipe early leaves status 0", () => {
  expect(scratch().shell("jl matrix --d 2000 --k 200 | head -c 1").status).toBe(0);
});
