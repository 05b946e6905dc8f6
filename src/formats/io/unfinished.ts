import { rmSync } from "node:fs";

/** The temporary files of outputs that are still being written. */
export const unfinished = new Set<string>();

/** For signal handlers, which cannot wait for a run to unwind. */
export function removeUnfinishedFiles(): void {
  for (const path of unfinished) rmSync(path, { force: true });
  unfinished.clear();
}
