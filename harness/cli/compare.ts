/** `slideheap compare`: its flags, and what becomes of its results. */
import { writeFileSync } from 'node:fs';
import { formatBytes, plural } from '@slideheap/figures/units';
import { HEADROOM_RANGE } from '@slideheap/heap';
import { type Command, InvalidArgumentError } from 'commander';
import { FIGURES, FIGURES_AT_RATE, USUAL_FIGURES } from '../run/compare/figures.js';
import { formatPage } from '../run/compare/page.js';
import { runRounds } from '../run/compare/rounds.js';
import { type Comparison, type Entrant, summarise } from '../run/compare/summary.js';
import { failuresOf, formatTable } from '../run/compare/table.js';
import { UsageError } from '../run/errors.js';
import { MAX_HEAP_BYTES, MAX_THREADS } from '../run/settings.js';
import { EXIT_FAILED, onInterrupt, printError } from './exit.js';
import { leastHeapOf } from './min-heap.js';
import { addLengthFlags, addLoadFlags, type RunFlags, toSettings, WORKLOADS } from './run-flags.js';
import { CONFIGURATION_HELP, checkedFlags, provenance, requireWritable, toArguments } from './series.js';
import { fileName, heapSize, integerFrom, listOf, numberFrom } from './values.js';

const USUAL_CONFIGURATIONS = ['mark-sweep/stop-the-world', 'mark-sweep', 'rc', 'age-oriented'];
const EXAMPLES = `${CONFIGURATION_HELP} The first is the baseline.

Examples:
  slideheap compare gcbench
  slideheap compare warehouse --rate 50000 --warmup 1
  slideheap compare warehouse rc rc/backup-trace --threads 1,2 --heap 1.5x,3x,6x --figures lbo --out charts.html
  slideheap compare warehouse rc/prefetch=none rc --operations 500000 --figures collector`;

/** A size, or a multiple of the least heap, such as `1.5x`. */
type HeapChoice = number | 'auto' | `${number}x`;

interface Flags {
  readonly threads: readonly number[];
  readonly heap?: readonly HeapChoice[];
  readonly headroom?: readonly number[];
  readonly rounds: number;
  readonly rate?: number;
  readonly figures?: readonly string[];
  readonly json?: boolean;
  readonly out?: string;
}

function heapChoice(text: string): HeapChoice {
  return /x$/i.test(text) ? `${numberFrom(1, 1000)(text.slice(0, -1))}x` : heapSize(text);
}

function isMultiple(choice: HeapChoice | undefined): choice is `${number}x` {
  return typeof choice === 'string' && choice !== 'auto';
}

function figureName(text: string): string {
  if (Object.hasOwn(FIGURES, text)) return text;
  throw new InvalidArgumentError(`Choose from ${Object.keys(FIGURES).join(', ')}.`);
}

/** The workload, and the flags that every run gets. */
function loadOf(workload: string, flags: Flags): string[] {
  const own = ['threads', 'heap', 'headroom', 'rounds', 'figures', 'json', 'out'];
  return [
    workload,
    ...toArguments(Object.fromEntries(Object.entries(flags).filter(([flag]) => !own.includes(flag)))),
  ];
}

/** The room of one setting, as `run` is given it, and in words. */
function roomOf(choice: HeapChoice | undefined, given: number | undefined, leastBytes = 0) {
  const heap = isMultiple(choice) ? Math.round(Number.parseFloat(choice) * leastBytes) : choice;
  if (typeof heap === 'number' && heap > MAX_HEAP_BYTES)
    throw new UsageError(
      `--heap ${choice} is ${formatBytes(heap)}, and a heap holds at most ${formatBytes(MAX_HEAP_BYTES)}`,
    );
  // With the usual headroom, a collector would leave most of a large heap unused.
  const headroom = given ?? (typeof heap === 'number' ? HEADROOM_RANGE[1] : undefined);
  const size = typeof heap === 'number' ? formatBytes(heap) : heap;
  const words = [
    ...(heap ? [`heap ${isMultiple(choice) ? `${choice} = ` : ''}${size}`] : []),
    ...(given ? [`headroom ${given}`] : []),
  ];
  return { heap, words, args: toArguments({ ...(heap && { heap }), ...(headroom && { headroom }) }) };
}

function listEntrants(
  workload: string,
  configurations: readonly string[],
  flags: Flags,
  leastHeaps: Comparison['leastHeaps'],
): Entrant[] {
  const { heap: choices = [undefined], headroom: headrooms = [undefined] } = flags;
  return flags.threads.flatMap((threads, i) =>
    choices
      .flatMap((choice) =>
        headrooms.map((headroom) => roomOf(choice, headroom, leastHeaps?.[i].minHeapBytes)),
      )
      .flatMap(({ heap, words, args }) =>
        configurations.map((configuration) => {
          const own = checkedFlags(configuration);
          // Without a collector, a run needs all that it ever allocates.
          const room = own.includes('--plan=none') ? [] : args;
          return {
            configuration,
            setting: [workload, plural(threads, 'thread'), ...words].join(', '),
            threads,
            heap,
            args: [...loadOf(workload, flags), `--threads=${threads}`, ...room, ...own],
            runs: [],
          };
        }),
      ),
  );
}

/** Gives nothing if it is interrupted. */
async function findLeastHeaps(
  configuration: string,
  load: string[],
  flags: Flags,
  signal: AbortSignal,
): Promise<Comparison['leastHeaps']> {
  const found = [];
  for (const threads of flags.threads) {
    const least = await leastHeapOf(configuration, [...load, `--threads=${threads}`], signal);
    if (!least) return undefined;
    found.push({ threads, minHeapBytes: least.minHeapBytes });
  }
  return found;
}

async function compare(workload: string, given: string[], flags: Flags): Promise<void> {
  const { rounds, out, rate, figures = rate ? FIGURES_AT_RATE : USUAL_FIGURES } = flags;
  const configurations = given.length > 0 ? given : USUAL_CONFIGURATIONS;
  toSettings(workload, { ...flags, headroom: undefined } as unknown as RunFlags);
  for (const configuration of configurations) checkedFlags(configuration);
  if (out) requireWritable(out, workload);
  const interrupt = new AbortController();
  onInterrupt(() => interrupt.abort());
  const leastHeaps = flags.heap?.some(isMultiple)
    ? await findLeastHeaps(configurations[0], loadOf(workload, flags), flags, interrupt.signal)
    : undefined;
  if (interrupt.signal.aborted) return;
  const entrants = listEntrants(workload, configurations, flags, leastHeaps);
  const finished = await runRounds(entrants, rounds, interrupt.signal, (entrant, number) =>
    process.stderr.write(
      `run ${number} of ${rounds * entrants.length}: ${entrant.configuration} (${entrant.setting})\n`,
    ),
  );
  const rows = summarise(entrants);
  const failures = failuresOf(rows);
  const comparison: Comparison = {
    ok: finished && failures.length === 0,
    interrupted: !finished,
    ...provenance(),
    rate: rate ?? null,
    rounds,
    leastHeaps,
    rows,
  };
  process.stdout.write(
    flags.json ? `${JSON.stringify(comparison, undefined, 2)}\n` : formatTable(comparison, figures),
  );
  if (out) writeFileSync(out, formatPage(comparison, figures));
  for (const failure of failures) printError(failure);
  if (!comparison.ok) process.exitCode ??= EXIT_FAILED;
}

export function addCompareCommand(program: Command): void {
  const command = program
    .command('compare')
    .description('run a workload under several collectors, interleaved and repeated')
    .argument('<workload>', `${WORKLOADS}, or your own ./file.mjs`)
    .argument('[configurations...]', `what to compare (default: ${USUAL_CONFIGURATIONS.join(' ')})`)
    .option('--threads <n,…>', 'numbers of worker threads', listOf(integerFrom(1, MAX_THREADS)), [1])
    .option(
      '--heap <size,…>',
      'sizes of the heap, or multiples of the least such as 1.5x, which the collectors then fill',
      listOf(heapChoice),
    )
    .option(
      '--headroom <f,…>',
      'how far the heap may grow past its live size, as shares of it',
      listOf(numberFrom(...HEADROOM_RANGE)),
    )
    .option('--rounds <n>', 'times to run each configuration', integerFrom(1, 1000), 3)
    .option(
      '--figures <name,…>',
      `what to show (default: ${USUAL_FIGURES}; with --rate, p99 too)`,
      listOf(figureName),
    )
    .option('--json', "print every figure and every run's report as one JSON object")
    .option('--out <file>', 'also write a page of charts, in HTML', fileName);
  addLoadFlags(addLengthFlags(command)).addHelpText('after', EXAMPLES).action(compare);
}
