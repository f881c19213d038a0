/** `slideheap minheap`: its flags, and what it prints. */
import { tabulate } from '@slideheap/figures/table';
import { formatBytes, formatFigure } from '@slideheap/figures/units';
import type { Command } from 'commander';
import { runInChild } from '../run/child.js';
import { findLeastHeap, type LeastHeap } from '../run/min-heap.js';
import { MAX_THREADS, MIN_HEAP_BYTES } from '../run/settings.js';
import { onInterrupt } from './exit.js';
import { addLengthFlags, addLoadFlags, type RunFlags, toSettings, WORKLOADS } from './run-flags.js';
import { CONFIGURATION_HELP, checkedFlags, provenance, toArguments } from './series.js';
import { integerFrom } from './values.js';

const EXAMPLES = `${CONFIGURATION_HELP}

Examples:
  slideheap minheap warehouse --operations 200000
  slideheap minheap splay mark-sweep/stop-the-world default --seconds 2`;

/** `load` is the workload with its flags. Each run is announced on stderr. */
export function leastHeapOf(
  configuration: string,
  load: readonly string[],
  signal: AbortSignal,
): Promise<LeastHeap | undefined> {
  const args = [...load, ...checkedFlags(configuration)];
  return findLeastHeap((bytes) => {
    process.stderr.write(
      `least heap of ${configuration}: trying ${bytes ? formatBytes(bytes) : 'the usual size'}\n`,
    );
    return runInChild(configuration, bytes ? [...args, `--heap=${bytes}`] : args, signal);
  });
}

async function minHeap(
  workload: string,
  given: string[],
  { json, ...load }: Partial<RunFlags>,
): Promise<void> {
  toSettings(workload, load as RunFlags);
  const configurations = given.length > 0 ? [...new Set(given)] : ['default'];
  for (const configuration of configurations) checkedFlags(configuration);
  const interrupt = new AbortController();
  onInterrupt(() => interrupt.abort());
  const rows: (LeastHeap & { configuration: string })[] = [];
  for (const configuration of configurations) {
    const least = await leastHeapOf(configuration, [workload, ...toArguments(load)], interrupt.signal);
    if (least) rows.push({ configuration, ...least });
  }
  const ok = rows.length === configurations.length;
  const result = { ok, minHeapBytes: rows[0]?.minHeapBytes ?? null, ...provenance(), workload, rows };
  const lines = tabulate([
    ['configuration', 'least heap', 'live at the end', 'ratio'],
    ...rows.map(({ configuration, minHeapBytes, liveBytes }) => [
      configuration,
      `${formatBytes(minHeapBytes)}${minHeapBytes === MIN_HEAP_BYTES ? ', the smallest there is' : ''}`,
      formatBytes(liveBytes),
      liveBytes > 0 ? `${formatFigure(minHeapBytes / liveBytes)}×` : '-',
    ]),
  ]);
  process.stdout.write(`${json ? JSON.stringify(result, undefined, 2) : lines.join('\n')}\n`);
}

export function addMinHeapCommand(program: Command): void {
  const command = program
    .command('minheap')
    .description('find the least heap in which a workload runs, to within 2%')
    .argument('<workload>', `${WORKLOADS}, or your own ./file.mjs`)
    .argument('[configurations...]', 'the collectors to try (default: default)')
    .option('--threads <n>', 'worker threads', integerFrom(1, MAX_THREADS), 1)
    .option('--json', 'print the sizes and every try as one JSON object');
  addLoadFlags(addLengthFlags(command)).addHelpText('after', EXAMPLES).action(minHeap);
}
