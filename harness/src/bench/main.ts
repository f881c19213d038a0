/** `npm run bench`: each figure beside its baseline, interleaved in one run. */
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { isMainThread } from 'node:worker_threads';
import { Command, Option } from 'commander';
import { integerFrom } from '../cli/values.js';
import type { Report } from '../run/report.js';
import { formatFigure } from '../run/units.js';
import { receiveRows } from './maps.js';
import { SAMPLES, TREE_DEPTH } from './samples.js';

type SampleName = keyof typeof SAMPLES;
type Round = Record<string, number>;

const WAREHOUSE = ['run', 'warehouse', '--threads', '1', '--seconds', '10', '--json'];

function node(script: URL | string, args: readonly string[]): string {
  return execFileSync(process.execPath, [fileURLToPath(script), ...args], { encoding: 'utf8' });
}

function sample(name: SampleName): number {
  return Number(node(import.meta.url, ['--sample', name]));
}

/** Each measures one round. A ratio is taken within the round, where both sides met the same machine. */
const GROUPS = {
  store(): Round {
    const [plain, dirty, counting] = [sample('plainStore'), sample('dirtyStore'), sample('countingStore')];
    return {
      'plain store, ns': plain,
      'store to a dirty object, ns': dirty,
      'store counted with atomics, ns': counting,
      'counted / dirty': counting / dirty,
      'dirty / plain': dirty / plain,
    };
  },

  trees(): Round {
    const [native, heap] = [sample('nativeTrees'), sample('heapTrees')];
    return {
      [`binary-trees ${TREE_DEPTH} on V8's objects, ms`]: native,
      [`binary-trees ${TREE_DEPTH} on slideheap, ms`]: heap,
      'slideheap / V8': heap / native,
    };
  },

  get(): Round {
    const [native, heap, scoped] = [sample('nativeGet'), sample('heapGet'), sample('getInScope')];
    const [sharedmap, structures] = [sample('sharedmapGet'), sample('structuresGet')];
    return {
      'get and a field, native Map, ns': native,
      'get and a field, slideheap, ns': heap,
      'the same in a scope of its own, ns': scoped,
      'get and a field, sharedmap, ns': sharedmap,
      'get and a field, shared-memory-datastructures, ns': structures,
      'slideheap / native': heap / native,
      'the faster package / slideheap': Math.min(sharedmap, structures) / heap,
      'the faster package / slideheap in scopes': Math.min(sharedmap, structures) / scoped,
    };
  },

  insert(): Round {
    const [heap, sharedmap, structures] = [
      sample('heapInsert'),
      sample('sharedmapInsert'),
      sample('structuresInsert'),
    ];
    return {
      'insert, slideheap, ns': heap,
      'insert, sharedmap, ns': sharedmap,
      'insert, shared-memory-datastructures, ns': structures,
      'the faster package / slideheap, inserting': Math.min(sharedmap, structures) / heap,
    };
  },

  attach(): Round {
    const [attach, copy] = [sample('attach'), sample('postMessage')];
    return {
      'a million records: attach and read one, ms': attach,
      'a million records: postMessage and read one, ms': copy,
      'attach / postMessage, %': (attach / copy) * 100,
    };
  },

  warehouse(): Round {
    const report: Report = JSON.parse(node(new URL('../dist/cli.js', import.meta.url), WAREHOUSE));
    return {
      'warehouse, one thread: transactions a second': report.opsPerSecond,
      'pause p50, µs': report.pauseUs.p50,
      'pause p99, µs': report.pauseUs.p99,
      'longest pause, µs': report.pauseUs.max,
      'longest transaction, µs': report.latencyUs.max,
      'stalls, ms': report.stallMs,
      'peak / live bytes': report.peakBytes / (report.liveBytes ?? Number.NaN),
      'longest gap seen by an idle loop, µs': sample('noiseFloor'),
    };
  },
};

interface Flags {
  readonly rounds: number;
  readonly only?: keyof typeof GROUPS;
  readonly json?: boolean;
  readonly sample?: SampleName;
}

function bench({ rounds, only, json }: Flags): void {
  const results: Round[] = [];
  for (let round = 1; round <= rounds; round++) {
    process.stderr.write(`round ${round} of ${rounds}\n`);
    results.push(
      Object.assign({}, ...(only ? [GROUPS[only]] : Object.values(GROUPS)).map((measure) => measure())),
    );
  }
  const rows = Object.keys(results[0]).map((figure) => {
    const values = results.map((result) => result[figure]).sort((a, b) => a - b);
    const median = (values[(rounds - 1) >> 1] + values[rounds >> 1]) / 2;
    return { figure, median, least: values[0], most: values[rounds - 1] };
  });
  const machine = `Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}`;
  const lines = rows.map(
    ({ figure, median, least, most }) =>
      `${figure.padEnd(52)}${formatFigure(median).padStart(9)}   ${formatFigure(least)} to ${formatFigure(most)}`,
  );
  console.log(
    json
      ? JSON.stringify({ machine, rounds, rows }, undefined, 2)
      : [`${machine}; median and range of ${rounds}`, ...lines].join('\n'),
  );
}

async function main(): Promise<void> {
  const flags = new Command('bench')
    .option('--rounds <n>', 'times to measure each figure', integerFrom(1, 1000), 5)
    .addOption(new Option('--only <group>', 'measure one group').choices(Object.keys(GROUPS)))
    .option('--json', 'print one JSON object')
    .addOption(new Option('--sample <name>').choices(Object.keys(SAMPLES)).hideHelp())
    .parse()
    .opts<Flags>();
  if (flags.sample) console.log(await SAMPLES[flags.sample]());
  else bench(flags);
}

if (isMainThread) await main();
else receiveRows();
