/** Makes a run in a process of its own, so that it inherits no compiled code from the one before. */
import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { oneLine, UsageError } from './errors.js';
import type { Report } from './report.js';

const EXIT_USAGE = 2;

/** The flags that Node was started with. A debugger's are left out: a run would wait for it, or fight for its port. */
export function nodeFlags(): string[] {
  return process.execArgv.filter((flag) => !/^--inspect([-_](brk|wait))?(=|$)/.test(flag));
}

/** The report follows whatever a workload has written to stdout past the console, and Node may write more after it. */
function readReport(stdout: string): Report | undefined {
  const start = stdout.lastIndexOf('{\n  "ok"');
  try {
    return JSON.parse(stdout.slice(start, stdout.indexOf('\n}', start) + 2));
  } catch {
    return undefined;
  }
}

/**
 * Runs `slideheap run` with `args`. Resolves only when the process has ended, and to nothing if it was interrupted.
 * Rejects if the process gave no report.
 */
export function runInChild(
  configuration: string,
  args: readonly string[],
  signal: AbortSignal,
): Promise<Report | undefined> {
  if (signal.aborted) return Promise.resolve(undefined);
  return new Promise((resolve, reject) => {
    const interrupt = (): boolean => child.kill('SIGINT');
    const child = execFile(
      process.execPath,
      // This file is bundled into the command itself.
      [...nodeFlags(), fileURLToPath(import.meta.url), 'run', '--json', ...args],
      { maxBuffer: Infinity },
      (error, stdout, stderr) => {
        signal.removeEventListener('abort', interrupt);
        const report = readReport(stdout);
        const reason =
          oneLine(stderr).replace(/^slideheap: /, '') || `it ended by ${error?.signal ?? error?.code}`;
        // A terminal's Ctrl-C reaches the child too, which may die of it before this process has heard.
        if (signal.aborted || report?.interrupted || error?.signal === 'SIGINT') resolve(undefined);
        else if (report) resolve(report);
        else
          reject(
            error?.code === EXIT_USAGE
              ? new UsageError(reason)
              : new Error(`a run of ${configuration} broke: ${reason}`),
          );
      },
    );
    signal.addEventListener('abort', interrupt);
  });
}
