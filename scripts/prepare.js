// Runs when npm installs or packs the source. Under --global, npm has not installed the build tools by then.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

if (process.env.npm_config_global === "true" && !existsSync("node_modules/assemblyscript")) {
  execSync("npm ci --global=false --prefix=. --include=dev --ignore-scripts", { stdio: "inherit" });
}
await import("./build.js");
