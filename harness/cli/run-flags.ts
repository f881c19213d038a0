/** The flags that `run`, `compare` and `score` share, and the settings that they make. */
import { existsSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import {
  type AlgorithmOptions,
  CYCLE_FILTERS,
  CYCLE_METHODS,
  HEADROOM_RANGE,
  MAX_COLLECTOR_THREADS,
  PLANS,
  PREFETCH_STRATEGIES,
  resolveAlgorithm,
  VIEWS,
} from '@slideheap/heap';
import { type Command, Option } from 'commander';
import { messageOf, UsageError } from '../run/errors.js';
import {
  DEFAULT_SECONDS,
  MAX_THREADS,
  RATE_RANGE,
  type RunSettings,
  type WorkloadChoice,
} from '../run/settings.js';
import { fileName, heapSize, integerFrom, numberFrom } from './values.js';

const DEFAULT_THREADS = 2;
const DEFAULT_SCALE = 0.25;
const DEFAULT_DEPTH = 16;
const DEFAULT_ROWS = 2_000_000;
const DEFAULT_MESSAGES = 100_000;
export const WORKLOADS = 'warehouse, binary-trees, gcbench, mostly-old, cycles, race, splay, phases';
/** These are programs with an end, and run on one thread unless they are given more. */
const PROGRAMS = ['binary-trees', 'gcbench', 'phases'];
const OWNER_OF_FLAG = {
  warehouses: 'warehouse',
  scale: 'warehouse',
  acyclic: 'warehouse',
  depth: 'binary-trees',
  rows: 'mostly-old',
  messages: 'phases',
} as const;

export type RunFlags = RunSettings['heap'] & {
  readonly threads?: number;
  readonly seconds?: number;
  readonly operations?: number;
  readonly rate?: number;
  readonly warmup?: number;
  readonly heap?: number | 'auto';
  readonly seed: number;
  readonly verify?: boolean;
  readonly snapshot?: string;
  readonly json?: boolean;
  readonly warehouses?: number;
  readonly scale?: number;
  readonly acyclic?: boolean;
  readonly depth?: number;
  readonly rows?: number;
  readonly messages?: number;
};

function chooseWorkload(name: string, flags: RunFlags, threads: number): WorkloadChoice {
  const { warehouses = threads, scale = DEFAULT_SCALE, acyclic } = flags;
  if (name === 'warehouse') return { name, warehouses, scale, ...(acyclic && { acyclic }) };
  if (name === 'binary-trees') return { name, depth: flags.depth ?? DEFAULT_DEPTH };
  if (name === 'mostly-old') return { name, rows: flags.rows ?? DEFAULT_ROWS };
  if (name === 'phases') return { name, messages: flags.messages ?? DEFAULT_MESSAGES };
  if (name === 'cycles' || name === 'race' || name === 'gcbench' || name === 'splay') return { name };
  if (/[./\\]/.test(name) || existsSync(name)) return { name: 'file', path: name };
  throw new UsageError(
    `unknown workload ${JSON.stringify(name)}. Choose ${WORKLOADS}, or a file such as ./load.mjs.`,
  );
}

export function chooseAlgorithm(flags: AlgorithmOptions): RunSettings['algorithm'] {
  try {
    return resolveAlgorithm(flags);
  } catch (error) {
    const flagOf = (option: string): string => `--${option.replace(/[A-Z]/, '-$&').toLowerCase()}`;
    throw new UsageError(messageOf(error).replace(/^\w+/, flagOf));
  }
}

/** A snapshot is written last, so a place that cannot take it is refused before the run. */
function checkOutputs(workload: WorkloadChoice, { trace, snapshot }: RunFlags): void {
  for (const [flag, path] of Object.entries({ trace, snapshot }))
    if (workload.name === 'file' && path && resolve(path) === resolve(workload.path))
      throw new UsageError(`--${flag} would overwrite the workload ${workload.path}`);
  if (snapshot === undefined) return;
  if (trace && resolve(trace) === resolve(snapshot))
    throw new UsageError('--snapshot and --trace name the same file');
  const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();
  if (isFolder(snapshot) || !isFolder(dirname(snapshot)))
    throw new UsageError(`--snapshot takes a file in a folder that exists, not ${JSON.stringify(snapshot)}`);
}

export function toSettings(name: string, flags: RunFlags): RunSettings {
  const { seconds, operations, seed, verify = false, json = false } = flags;
  const { plan, view, cycles, cycleFilters, candidateDelay, prefetch, headroom, collectorThreads } = flags;
  const collector = {
    plan,
    view,
    cycles,
    cycleFilters,
    candidateDelay,
    prefetch,
    headroom,
    collectorThreads,
  };
  const { profile, trace, debug, memoryOrder } = flags;
  const threads = flags.threads ?? (PROGRAMS.includes(name) ? 1 : DEFAULT_THREADS);
  const workload = chooseWorkload(name, flags, threads);
  for (const [flag, owner] of Object.entries(OWNER_OF_FLAG)) {
    if (flag in flags && name !== owner)
      throw new UsageError(`--${flag} is a flag of ${owner}, not of ${name}`);
  }
  checkOutputs(workload, flags);
  return {
    workload,
    threads,
    length: operations ? { operations } : seconds ? { seconds } : undefined,
    rate: flags.rate,
    warmupSeconds: flags.warmup ?? 0,
    heapBytes: flags.heap,
    heap: { ...collector, profile, trace, debug, memoryOrder },
    algorithm: chooseAlgorithm(flags),
    seed,
    verify,
    snapshot: flags.snapshot,
    json,
  };
}

function names(text: string): string | string[] {
  return ['all', 'none', 'bacon-rajan'].includes(text) ? text : text.split(',');
}

export function memoryOrderOption(): Option {
  return new Option('--memory-order <mode>', 'strict adds the fences that x86 does not need')
    .choices(['auto', 'strict'])
    .default('auto');
}

export function headroomOption(): Option {
  return new Option(
    '--headroom <f>',
    `how far the heap may grow past its live size, as a share of it (default: ${resolveAlgorithm({}).headroom})`,
  ).argParser(numberFrom(...HEADROOM_RANGE));
}

/** How long a run is, and how fast its operations come. */
export function addLengthFlags(command: Command): Command {
  return command
    .optionsGroup('Options of the measurement:')
    .addOption(
      new Option('--seconds <s>', `how long to measure (default: ${DEFAULT_SECONDS}; a program: to its end)`)
        .argParser(numberFrom(0.001, 1e7))
        .conflicts('operations'),
    )
    .option('--operations <n>', 'measure this many operations, over all threads', integerFrom(1, 1e15))
    .option(
      '--rate <n>',
      'operations that fall due in a second, over all threads (default: back to back)',
      numberFrom(...RATE_RANGE),
    )
    .option('--warmup <s>', 'how long to run before measuring (default: 0)', numberFrom(0, 1e7));
}

/** What a run works on. */
export function addLoadFlags(command: Command): Command {
  return command
    .optionsGroup('Options of the workload:')
    .option('--seed <n>', "seed of the workload's random choices", integerFrom(0, 2 ** 32 - 1), 1)
    .option('--warehouses <n>', 'warehouse: how many (default: one for each thread)', integerFrom(1, 10_000))
    .option('--scale <f>', `warehouse: size of the tables (default: ${DEFAULT_SCALE})`, numberFrom(0.001, 10))
    .option('--acyclic', 'warehouse: lines do not point at their order, so no garbage is cyclic')
    .option(
      '--depth <n>',
      `binary-trees: depth of the long-lived tree (default: ${DEFAULT_DEPTH})`,
      integerFrom(0, 25),
    )
    .option('--rows <n>', `mostly-old: rows of 44 bytes (default: ${DEFAULT_ROWS})`, integerFrom(32, 1e8))
    .option(
      '--messages <n>',
      `phases: messages of 120 bytes in the small archive (default: ${DEFAULT_MESSAGES})`,
      integerFrom(1, 1e7),
    );
}

export function addCollectorFlags(command: Command): Command {
  const { plan, view, cycles } = resolveAlgorithm({});
  const choice = (flag: string, description: string, choices: readonly string[], usual: string): Option =>
    new Option(flag, `${description} (default: ${usual})`).choices(choices);
  return command
    .optionsGroup('Options of the collector:')
    .addOption(choice('--plan <name>', 'what is counted and what is traced', PLANS, plan))
    .addOption(choice('--view <name>', 'how it sees the heap', VIEWS, view))
    .addOption(choice('--cycles <name>', 'how a counting plan frees cycles', CYCLE_METHODS, cycles))
    .option(
      '--collector-threads <n>',
      'the most threads that collect (default: by the cores and the need)',
      integerFrom(1, MAX_COLLECTOR_THREADS),
    );
}

export function addRunFlags(command: Command): Command {
  const { delay } = resolveAlgorithm({});
  command
    .option(
      '--threads <n>',
      `worker threads (default: ${DEFAULT_THREADS}; ${PROGRAMS.join(', ')}: 1)`,
      integerFrom(1, MAX_THREADS),
    )
    .option(
      '--heap <size>',
      'room for objects, from 4M to 4G, or auto (default: to suit the workload)',
      heapSize,
    )
    .addOption(headroomOption())
    .option(
      '--trace <file>',
      "record the collector's work as JSON Lines, with gzip if the name ends in .gz",
      fileName,
    )
    .option(
      '--snapshot <file>',
      "write a heap snapshot for Chrome's memory panel, after the measured phase",
      fileName,
    )
    .option('--verify', 'check the whole heap at the end, and look for leaks')
    .option('--debug', 'poison freed memory and check every reference')
    .option('--profile', "count stores, the collector's repeated accesses, and the lifetimes of objects")
    .option('--json', 'print the report as one JSON object');
  addCollectorFlags(command)
    .option(
      '--cycle-filters <names>',
      `all (the default), none, bacon-rajan, or some of ${CYCLE_FILTERS}`,
      names,
    )
    .option(
      '--candidate-delay <n>',
      `trials that a candidate sits out (default: ${delay})`,
      integerFrom(0, 2),
    )
    .option('--prefetch <names>', `all, none, or some of ${PREFETCH_STRATEGIES}`, names)
    .addOption(memoryOrderOption());
  return addLoadFlags(addLengthFlags(command));
}
