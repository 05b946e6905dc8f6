import { execFileSync } from "node:child_process";

/** Debian's Python, which is the one that sees the packages that .ci/run installs. */
export const PYTHON = process.env.PYTHON ?? "/usr/bin/python3";

/** Runs a script in a scratch folder, and returns the JSON that it prints, if any. */
export function python(here, script) {
  const output = execFileSync(PYTHON, ["-c", `import json, numpy as np\n${script}`], {
    cwd: here.path("."),
    encoding: "utf8",
    maxBuffer: 2 ** 30,
  });
  return output ? JSON.parse(output) : undefined;
}
