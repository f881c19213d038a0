/** `slideheap run`: its flags, and what becomes of its report. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { type Command, Option } from 'commander';
import { UsageError } from '../run/errors.js';
import { Runner } from '../run/runner.js';
import { DEFAULT_SECONDS, MAX_THREADS, type RunSettings, type WorkloadChoice } from '../run/settings.js';
import { EXIT_FAILED, onInterrupt, printError } from './exit.js';
import { ProgressLine } from './progress.js';
import { formatReport } from './run-report.js';
import { fileName, heapSize, integerFrom, numberFrom } from './values.js';

const DEFAULT_THREADS = 2;
const DEFAULT_SCALE = 0.25;
const DEFAULT_DEPTH = 16;
const WORKLOADS = 'warehouse, binary-trees, cycles, race';
const OWNER_OF_FLAG = { warehouses: 'warehouse', scale: 'warehouse', depth: 'binary-trees' } as const;
const EXAMPLES = `
Examples:
  slideheap run warehouse --threads 4 --seconds 10 --verify --trace run.jsonl
  slideheap run binary-trees --depth 18
  slideheap run ./load.mjs --operations 100000 --json`;

type Flags = RunSettings['heap'] & {
  readonly threads?: number;
  readonly seconds?: number;
  readonly operations?: number;
  readonly heap?: number;
  readonly seed: number;
  readonly verify?: boolean;
  readonly json?: boolean;
  readonly warehouses?: number;
  readonly scale?: number;
  readonly depth?: number;
};

function chooseWorkload(name: string, flags: Flags, threads: number): WorkloadChoice {
  if (name === 'warehouse')
    return { name, warehouses: flags.warehouses ?? threads, scale: flags.scale ?? DEFAULT_SCALE };
  if (name === 'binary-trees') return { name, depth: flags.depth ?? DEFAULT_DEPTH };
  if (name === 'cycles' || name === 'race') return { name };
  if (/[./\\]/.test(name) || existsSync(name)) return { name: 'file', path: name };
  throw new UsageError(
    `unknown workload ${JSON.stringify(name)}. Choose ${WORKLOADS}, or a file such as ./load.mjs.`,
  );
}

function toSettings(name: string, flags: Flags): RunSettings {
  const { seconds, operations, plan, view, cycles, trace, debug, memoryOrder, seed } = flags;
  const { verify = false, json = false } = flags;
  const threads = flags.threads ?? (name === 'binary-trees' ? 1 : DEFAULT_THREADS);
  const workload = chooseWorkload(name, flags, threads);
  for (const [flag, owner] of Object.entries(OWNER_OF_FLAG)) {
    if (flag in flags && name !== owner)
      throw new UsageError(`--${flag} is a flag of ${owner}, not of ${name}`);
  }
  if (workload.name === 'file' && trace && resolve(trace) === resolve(name))
    throw new UsageError(`--trace would overwrite the workload ${name}`);
  return {
    workload,
    threads,
    length: operations ? { operations } : seconds ? { seconds } : undefined,
    heapBytes: flags.heap,
    heap: { plan, view, cycles, trace, debug, memoryOrder },
    seed,
    verify,
    json,
  };
}

async function run(name: string, flags: Flags): Promise<void> {
  const settings = toSettings(name, flags);
  const runner = new Runner(settings, (line: string) => {
    if (settings.json) return;
    progress.erase();
    process.stdout.write(`${line}\n`);
  });
  const progress = new ProgressLine(process.stderr, () => runner.progress());
  onInterrupt(() => runner.interrupt());
  const report = await runner.run().finally(() => progress.stop());

  if (settings.json) process.stdout.write(`${JSON.stringify(report, undefined, 2)}\n`);
  else if (report.error === undefined || report.seconds > 0) process.stdout.write(formatReport(report));
  if (report.error !== undefined) {
    printError(report.error);
    process.exitCode ??= EXIT_FAILED;
  }
}

function choice(flag: string, description: string, choices: string[]): Option {
  return new Option(flag, description).choices(choices).default(choices[0]);
}

export function addRunCommand(program: Command): void {
  program
    .command('run')
    .description('run a workload on worker threads that share one heap')
    .argument('<workload>', `${WORKLOADS}, or your own ./file.mjs`)
    .option(
      '--threads <n>',
      `worker threads (default: ${DEFAULT_THREADS}; binary-trees: 1)`,
      integerFrom(1, MAX_THREADS),
    )
    .addOption(
      new Option(
        '--seconds <s>',
        `how long to measure (default: ${DEFAULT_SECONDS}; binary-trees: to its end)`,
      )
        .argParser(numberFrom(0.001, 1e7))
        .conflicts('operations'),
    )
    .option('--operations <n>', 'measure this many operations, over all threads', integerFrom(1, 1e15))
    .option('--heap <size>', 'room for objects, from 4M to 4G (default: to suit the workload)', heapSize)
    .addOption(choice('--plan <name>', 'the collector', ['rc']))
    .addOption(choice('--view <name>', 'how it sees the heap', ['sliding']))
    .addOption(choice('--cycles <name>', 'how it frees cycles', ['trial-deletion']))
    .addOption(
      choice('--memory-order <mode>', 'strict adds the fences that x86 does not need', ['auto', 'strict']),
    )
    .option('--seed <n>', "seed of the workload's random choices", integerFrom(0, 2 ** 32 - 1), 1)
    .option('--trace <file>', "record the collector's work as JSON Lines", fileName)
    .option('--verify', 'check the whole heap at the end, and look for leaks')
    .option('--debug', 'poison freed memory and check every reference')
    .option('--json', 'print the report as one JSON object')
    .optionsGroup('Options of warehouse:')
    .option('--warehouses <n>', 'warehouses (default: one for each thread)', integerFrom(1, 10_000))
    .option('--scale <f>', `size of the tables (default: ${DEFAULT_SCALE})`, numberFrom(0.001, 10))
    .optionsGroup('Options of binary-trees:')
    .option('--depth <n>', `depth of the long-lived tree (default: ${DEFAULT_DEPTH})`, integerFrom(0, 25))
    .addHelpText('after', EXAMPLES)
    .action(run);
}
