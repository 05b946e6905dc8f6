// Every sh and console example of the README and the guides is run, and must print what the page shows.
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { abridged, follow } from "../support/examples.js";
import { PYTHON } from "../support/python.js";
import { COPY_OF_CHECKOUT, ROOT, scratch } from "../support/scratch.js";

const PYTHON_WITH_NUMPY = `python3() { "${PYTHON}" "$@"; }`;

function expectTrue(path, folder, prelude) {
  const steps = follow(readFileSync(path, "utf8"), folder, `${PYTHON_WITH_NUMPY}\n${prelude}`);
  expect(steps.length, path).toBeGreaterThan(3);
  for (const { command, shown, output, status } of steps) {
    if (shown === undefined) expect.soft(status, `${command}\n${output}`).toBe(0);
    else expect.soft(abridged(output, shown), `${path}: ${command}`).toBe(shown);
  }
}

test("the README is true in a fresh clone, and the guides with the package installed from its tarball", () => {
  const here = scratch();
  const run = (script) => {
    const { status, stdout, stderr } = here.shell(`set -e; ${script}`);
    expect(status, stdout + stderr).toBe(0);
  };
  run(COPY_OF_CHECKOUT);
  // A global install goes to the scratch folder. The whole of npm test has been run already, so one file stands for it.
  const global = `export npm_config_prefix="${here.path("global")}" PATH="${here.path("global/bin")}:$PATH"`;
  const prelude = `${global}
    npm() { if [ "$*" = test ]; then command npm test -- test/base/crc32.test.js; else command npm "$@"; fi; }`;
  expectTrue(here.path("repo/README.md"), here.path("repo"), prelude);

  run(`mv repo/*.tgz .; rm -rf repo global; npm install --global --prefix global ./*.tgz`);
  const installed = here.path("global/lib/node_modules/jl-reduce");
  // Before version 11, npm does this on linking to the package, whatever its flags.
  run(`cd "${installed}"; npm run prepare`);
  const guides = readdirSync(join(installed, "docs/guides"));
  expect(guides).toEqual(readdirSync(join(ROOT, "docs/guides")));
  // PGlite comes from this checkout, at the version of the lock file.
  const pinned = `npm() { command npm "\${@/#@electric-sql/${ROOT}/node_modules/@electric-sql}"; }`;
  for (const guide of guides)
    expectTrue(join(installed, "docs/guides", guide), scratch().path("."), `${global}\n${pinned}`);
});
