/** `npm run bench`: each figure beside its baseline, interleaved in one run. */
import { cpus } from 'node:os';
import { isMainThread, type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { spreadOf } from '@slideheap/figures/statistics';
import { tabulate } from '@slideheap/figures/table';
import { formatFigure } from '@slideheap/figures/units';
import { Command, Option } from 'commander';
import { integerFrom } from '../cli/values.js';
import { GROUPS } from './groups.js';
import { receiveRows } from './maps.js';
import { SAMPLES } from './samples.js';
import { STRUCT_THREAD, serveStructWarehouse } from './structs.js';
import type { Round } from './timing.js';

interface Flags {
  readonly rounds: number;
  readonly only?: (keyof typeof GROUPS)[];
  readonly json?: boolean;
  readonly document?: string;
  readonly sample?: keyof typeof SAMPLES;
}

function bench({ rounds, only, json, document }: Flags): void {
  const results: Round[] = [];
  for (let round = 1; round <= rounds; round++) {
    process.stderr.write(`round ${round} of ${rounds}\n`);
    results.push(
      Object.assign(
        {},
        ...(only?.map((name) => GROUPS[name]) ?? Object.values(GROUPS)).map((measure) => measure(document)),
      ),
    );
  }
  const rows = Object.keys(results[0]).flatMap((figure) => {
    const spread = spreadOf(results.map((result) => result[figure]));
    if (!spread) process.stderr.write(`No round gave a number for "${figure}".\n`);
    return spread ? { figure, ...spread } : [];
  });
  const machine = `Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}`;
  const lines = tabulate(
    rows.map(({ figure, median, least, most }) => [
      figure,
      formatFigure(median),
      `${formatFigure(least)} to ${formatFigure(most)}`,
    ]),
    'lrl',
  );
  console.log(
    json
      ? JSON.stringify({ machine, rounds, rows }, undefined, 2)
      : [`${machine}; median and range of ${rounds}`, ...lines].join('\n'),
  );
}

async function main(): Promise<void> {
  const flags = new Command('bench')
    .option('--rounds <n>', 'times to measure each figure', integerFrom(1, 1000), 3)
    .addOption(new Option('--only <groups...>', 'measure only these').choices(Object.keys(GROUPS)))
    .option('--document <file>', 'a JSON file for the groups document and saved, in place of a generated one')
    .option('--json', 'print one JSON object')
    .addOption(new Option('--sample <name>').choices(Object.keys(SAMPLES)).hideHelp())
    .parse()
    .opts<Flags>();
  if (flags.sample) console.log(JSON.stringify(await SAMPLES[flags.sample](flags.document)));
  else bench(flags);
}

if (isMainThread) await main();
else if (workerData === STRUCT_THREAD) await serveStructWarehouse(parentPort as MessagePort);
else receiveRows();
