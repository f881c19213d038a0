/** `slideheap compare`: its flags, and what becomes of its results. */
import { writeFileSync } from 'node:fs';
import { formatBytes, plural } from '@slideheap/figures/units';
import { type Command, InvalidArgumentError } from 'commander';
import { FIGURES, FIGURES_AT_RATE, USUAL_FIGURES } from '../run/compare/figures.js';
import { formatPage } from '../run/compare/page.js';
import { runRounds } from '../run/compare/rounds.js';
import { type Comparison, type Entrant, summarise } from '../run/compare/summary.js';
import { failuresOf, formatTable } from '../run/compare/table.js';
import { MAX_THREADS } from '../run/settings.js';
import { EXIT_FAILED, onInterrupt, printError } from './exit.js';
import {
  addLengthFlags,
  addLoadFlags,
  headroomOption,
  type RunFlags,
  toSettings,
  WORKLOADS,
} from './run-flags.js';
import { CONFIGURATION_HELP, checkedFlags, provenance, requireWritable, toArguments } from './series.js';
import { fileName, heapSize, integerFrom, listOf } from './values.js';

const USUAL_CONFIGURATIONS = ['mark-sweep/stop-the-world', 'mark-sweep', 'rc', 'age-oriented'];
const EXAMPLES = `${CONFIGURATION_HELP} The first is the baseline.

Examples:
  slideheap compare gcbench
  slideheap compare warehouse --rate 50000 --warmup 1
  slideheap compare warehouse rc rc/backup-trace --threads 1,2 --heap 256M,1G --out charts.html
  slideheap compare warehouse rc/prefetch=none rc --operations 500000 --figures collector`;

interface Flags {
  readonly threads: readonly number[];
  readonly heap?: readonly (number | 'auto')[];
  readonly rounds: number;
  readonly rate?: number;
  readonly figures?: readonly string[];
  readonly json?: boolean;
  readonly out?: string;
}

function figureName(text: string): string {
  if (Object.hasOwn(FIGURES, text)) return text;
  throw new InvalidArgumentError(`Choose from ${Object.keys(FIGURES).join(', ')}.`);
}

function listEntrants(workload: string, configurations: readonly string[], flags: Flags): Entrant[] {
  const {
    threads,
    heap = [undefined],
    rounds: _rounds,
    figures: _figures,
    json: _json,
    out: _out,
    ...load
  } = flags;
  return threads.flatMap((count) =>
    heap.flatMap((bytes) =>
      configurations.map((configuration) => ({
        configuration,
        setting: `${workload}, ${plural(count, 'thread')}${bytes ? `, heap ${bytes === 'auto' ? bytes : formatBytes(bytes)}` : ''}`,
        args: [
          workload,
          `--threads=${count}`,
          ...(bytes ? [`--heap=${bytes}`] : []),
          ...toArguments(load),
          ...checkedFlags(configuration),
        ],
        runs: [],
      })),
    ),
  );
}

async function compare(workload: string, configurations: string[], flags: Flags): Promise<void> {
  const { rounds, out, rate, figures = rate ? FIGURES_AT_RATE : USUAL_FIGURES } = flags;
  toSettings(workload, flags as unknown as RunFlags);
  const entrants = listEntrants(
    workload,
    configurations.length > 0 ? configurations : USUAL_CONFIGURATIONS,
    flags,
  );
  if (out) requireWritable(out, workload);
  const interrupt = new AbortController();
  onInterrupt(() => interrupt.abort());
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
    .option('--heap <size,…>', 'sizes of the heap (default: to suit the workload)', listOf(heapSize))
    .addOption(headroomOption())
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
