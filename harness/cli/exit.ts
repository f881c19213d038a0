/** How a command ends. */
import { constants } from 'node:os';

export const EXIT_FAILED = 1;
export const EXIT_USAGE = 2;

/** A terminal's Ctrl-C and npm's copy of it arrive together. Only a signal this much later is a second request. */
const INSIST_MS = 3000;

export function printError(message: string): void {
  process.stderr.write(`slideheap: ${message}\n`);
}

/**
 * Calls `stop` at the first SIGINT or SIGTERM, and sets the exit code as a shell would.
 * The listeners stay for good: without them, a late copy of the signal would kill the process.
 */
export function onInterrupt(stop: () => void): void {
  let firstAt: number | undefined;
  for (const signal of ['SIGINT', 'SIGTERM'] as const) {
    process.on(signal, () => {
      if (firstAt === undefined) {
        firstAt = performance.now();
        process.exitCode = 128 + constants.signals[signal];
        stop();
      } else if (performance.now() - firstAt > INSIST_MS) {
        // `process.exit` would wait for a thread that is stuck in a system call.
        process.removeAllListeners(signal);
        process.kill(process.pid, signal);
      }
    });
  }
}
