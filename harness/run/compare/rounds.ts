/** Runs each entrant once a round, each time in a process of its own, so that none inherits another's compiled code. */
import { execFile } from 'node:child_process';
import { oneLine, UsageError } from '../errors.js';
import type { Report } from '../report.js';
import type { Entrant } from './summary.js';

const EXIT_USAGE = 2;

/** The report follows whatever a workload has written to stdout past the console. */
function readReport(stdout: string): Report | undefined {
  try {
    return JSON.parse(stdout.slice(stdout.lastIndexOf('{\n  "ok"')));
  } catch {
    return undefined;
  }
}

/** Resolves only when the process has ended, and to nothing if it was interrupted. */
function runOnce(
  cli: string,
  { configuration, args }: Entrant,
  signal: AbortSignal,
): Promise<Report | undefined> {
  return new Promise((resolve, reject) => {
    const interrupt = (): boolean => child.kill('SIGINT');
    const child = execFile(
      process.execPath,
      [cli, 'run', '--json', ...args],
      { maxBuffer: Infinity },
      (error, stdout, stderr) => {
        signal.removeEventListener('abort', interrupt);
        const report = readReport(stdout);
        const reason =
          oneLine(stderr).replace(/^slideheap: /, '') || `it ended by ${error?.signal ?? error?.code}`;
        if (signal.aborted || report?.interrupted) resolve(undefined);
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

/** Adds to the entrants' `runs`. Returns `false` if it was interrupted. */
export async function runRounds(
  cli: string,
  entrants: readonly Entrant[],
  rounds: number,
  signal: AbortSignal,
  announce: (entrant: Entrant, number: number) => void,
): Promise<boolean> {
  let started = 0;
  for (let round = 0; round < rounds; round++) {
    // Every second round is backwards, so that a machine that drifts favours nobody.
    for (const entrant of round % 2 === 0 ? entrants : entrants.toReversed()) {
      announce(entrant, ++started);
      const report = await runOnce(cli, entrant, signal);
      if (!report) return false;
      entrant.runs.push(report);
    }
  }
  return true;
}
