/** Runs of the command line, and the figures that their reports give. */
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { Report } from '../run/report.js';
import { WAREHOUSE_SECONDS, WARM_UP_SECONDS } from './transactions.js';

const CLI = fileURLToPath(new URL('../dist/cli.js', import.meta.url));

export function run(flags: string, seconds = WAREHOUSE_SECONDS): Report {
  const args = [
    CLI,
    'run',
    ...flags.split(' '),
    '--seconds',
    String(seconds),
    `--warmup=${WARM_UP_SECONDS}`,
    '--json',
  ];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }));
}

/** The collector's CPU time for each object allocated. */
export function nanosecondsPerObject({ collectorCpuMs, allocatedObjects }: Report): number {
  return (collectorCpuMs * 1e6) / allocatedObjects;
}

/** Peak over live bytes. */
export function overhead({ peakBytes, liveBytes }: Report): number {
  return peakBytes / (liveBytes ?? Number.NaN);
}
