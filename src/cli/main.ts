// The one place where errors and signals become exit statuses.
import { JlError, isClosedPipe, messageOf } from "../errors.js";
import { removeUnfinishedFiles } from "../formats/io/unfinished.js";
import { runProgram } from "./program.js";
import { Terminal } from "./terminal.js";

const terminal = new Terminal();

function statusOf(error: unknown): number {
  if (isClosedPipe(error)) return 0;
  if (error instanceof JlError) {
    terminal.fail(error.message);
  } else {
    terminal.onEvent({ type: "debug", message: String((error as Error | undefined)?.stack) });
    terminal.fail(`internal error: ${messageOf(error)}. Please report it, with the output of --verbose.`);
  }
  return 2;
}

function exit(status: number): never {
  terminal.hideProgress();
  removeUnfinishedFiles();
  // An input that is still open, such as a silent pipe, must not hold up the exit.
  process.exit(status);
}

for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
  process.once(signal, () => {
    terminal.hideProgress();
    removeUnfinishedFiles();
    // With the handler gone, the signal ends the process, and the shell sees that it did.
    process.kill(process.pid, signal);
  });
}
process.on("uncaughtException", (error) => exit(statusOf(error)));

runProgram(process.argv.slice(2), terminal).then(exit, (error: unknown) => exit(statusOf(error)));
