/** `slideheap score`: its flags, and what becomes of its results. */
import { writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import type { Command } from 'commander';
import { runInChild } from '../run/child.js';
import { formatScorePage } from '../run/score/page.js';
import { defaultThreads, describeStep, type Plan, type RunStep, runRamps } from '../run/score/ramps.js';
import { expectedSteps } from '../run/score/rates.js';
import { DISCLAIMER, formatScore, type Score } from '../run/score/score.js';
import { MAX_THREADS } from '../run/settings.js';
import { EXIT_FAILED, onInterrupt, printError } from './exit.js';
import { addLoadFlags, headroomOption, type RunFlags, toSettings, WORKLOADS } from './run-flags.js';
import { CONFIGURATION_HELP, checkedFlags, provenance, requireWritable, toArguments } from './series.js';
import { fileName, heapSize, integerFrom, listOf, numberFrom } from './values.js';

const STEP_SECONDS = 6;
const RUNGS = 10;
/** SPECjbb2015's bounds on p99. */
const BOUNDS_MS = [10, 25, 50, 75, 100];
const HELP = `${CONFIGURATION_HELP}
Each configuration takes about three minutes by default.
${DISCLAIMER}

Examples:
  slideheap score warehouse --out score.html
  slideheap score warehouse mark-sweep/stop-the-world default --threads 1,2,4 --seconds 3
  slideheap score ./load.mjs --bounds 1,2,5 --json`;

interface Flags {
  readonly threads?: readonly number[];
  readonly rateThreads?: number;
  readonly steps: number;
  readonly bounds: readonly number[];
  readonly seconds: number;
  readonly warmup?: number;
  readonly json?: boolean;
  readonly out?: string;
}

function ascending(values: Iterable<number>): number[] {
  return [...new Set(values)].sort((a, b) => a - b);
}

/** Says on stderr which run begins. `shared` is the workload, and the flags that every run gets. */
function announcedRuns(plan: Plan, shared: readonly string[], signal: AbortSignal): RunStep {
  const flagsOf = new Map(plan.configurations.map((name) => [name, checkedFlags(name)]));
  const expected = plan.configurations.length * (plan.threads.length + expectedSteps(plan.rungs));
  let started = 0;
  return (configuration: string, threads: number, rate?: number) => {
    const step = describeStep(configuration, threads, rate);
    process.stderr.write(`run ${++started} of about ${Math.max(started, expected)}: ${step}\n`);
    const own = toArguments(rate === undefined ? { threads } : { threads, rate });
    return runInChild(configuration, [...shared, ...own, ...(flagsOf.get(configuration) ?? [])], signal);
  };
}

async function score(workload: string, configurations: string[], flags: Flags): Promise<void> {
  const {
    threads = defaultThreads(availableParallelism()),
    rateThreads,
    steps,
    bounds,
    json,
    out,
    ...load
  } = flags;
  const { seconds, warmup = Math.min(1, seconds / 5) } = load;
  toSettings(workload, load as RunFlags);
  const plan: Plan = {
    configurations: configurations.length > 0 ? [...new Set(configurations)] : ['default'],
    // The ramp over rates starts from the throughput of as many threads.
    threads: ascending(rateThreads ? [...threads, rateThreads] : threads),
    rateThreads,
    rungs: steps,
    boundsMs: ascending(bounds),
  };
  const interrupt = new AbortController();
  const run = announcedRuns(plan, [workload, ...toArguments({ ...load, warmup })], interrupt.signal);
  if (out) requireWritable(out, workload);
  onInterrupt(() => interrupt.abort());

  const { ok, interrupted, ...ramps } = await runRamps(plan, run);
  const [{ maxOps, criticalOps }] = ramps.scores;
  const result: Score = {
    ok,
    interrupted,
    maxOps,
    criticalOps,
    disclaimer: DISCLAIMER,
    ...provenance(),
    workload,
    seconds,
    warmupSeconds: warmup,
    boundsMs: plan.boundsMs,
    ...ramps,
  };
  process.stdout.write(json ? `${JSON.stringify(result, undefined, 2)}\n` : formatScore(result));
  if (out) writeFileSync(out, formatScorePage(result));
  for (const failure of ramps.failures) printError(failure);
  if (!ok) process.exitCode ??= EXIT_FAILED;
}

export function addScoreCommand(program: Command): void {
  const threads = integerFrom(1, MAX_THREADS);
  const command = program
    .command('score')
    .description(
      'ramp a workload up over threads and over rates, and give the highest rates that it sustains',
    )
    .argument('<workload>', `${WORKLOADS}, or your own ./file.mjs`)
    .argument('[configurations...]', 'the collectors to score (default: default)')
    .option('--seconds <s>', 'how long to measure at each step', numberFrom(0.001, 1e7), STEP_SECONDS)
    .option(
      '--warmup <s>',
      'how long to run before each step (default: a fifth of it, and at most 1)',
      numberFrom(0, 1e7),
    )
    .option(
      '--threads <n,…>',
      `the steps of the ramp over threads (default: ${defaultThreads(availableParallelism())})`,
      listOf(threads),
    )
    .option(
      '--rate-threads <n>',
      'threads of the ramp over rates (default: the fewest that come near the best throughput)',
      threads,
    )
    .option(
      '--steps <n>',
      'equal steps of rate, up to the back-to-back throughput',
      integerFrom(1, 100),
      RUNGS,
    )
    .option(
      '--bounds <ms,…>',
      'the bounds on p99 behind criticalOps',
      listOf(numberFrom(0.001, 1e7)),
      BOUNDS_MS,
    )
    .option('--heap <size>', 'room for objects (default: to suit each step)', heapSize)
    .addOption(headroomOption())
    .option('--json', "print the scores and every step's report as one JSON object")
    .option('--out <file>', 'also write a page of curves, in HTML', fileName);
  addLoadFlags(command).addHelpText('after', HELP).action(score);
}
