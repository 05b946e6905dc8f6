// Runs when npm installs or packs the source. Under --global, npm has not installed the build tools by then.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

// npm also runs this when it links to an installed copy, which is built already and has no source.
if (!existsSync("src")) process.exit(0);

if (process.env.npm_config_global === "true" && !existsSync("node_modules/assemblyscript")) {
  execSync("npm ci --global=false --prefix=. --include=dev --ignore-scripts", { stdio: "inherit" });
}
await import("./build.js");
