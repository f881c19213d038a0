/** `npm run bench`: each figure beside its baseline, interleaved in one run. */
import { cpus } from 'node:os';
import { isMainThread } from 'node:worker_threads';
import { Command, Option } from 'commander';
import { integerFrom } from '../cli/values.js';
import { formatFigure } from '../run/units.js';
import { GROUPS } from './groups.js';
import { receiveRows } from './maps.js';
import { SAMPLES } from './samples.js';
import { median, type Round } from './timing.js';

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
  const rows = Object.keys(results[0]).map((figure) => {
    const values = results.map((result) => result[figure]).sort((a, b) => a - b);
    return { figure, median: median(values), least: values[0], most: values[rounds - 1] };
  });
  const machine = `Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}`;
  const lines = rows.map(
    ({ figure, median, least, most }) =>
      `${figure.padEnd(54)}${formatFigure(median).padStart(9)}   ${formatFigure(least)} to ${formatFigure(most)}`,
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
    .option('--document <file>', 'a JSON file for the group document, in place of a generated one')
    .option('--json', 'print one JSON object')
    .addOption(new Option('--sample <name>').choices(Object.keys(SAMPLES)).hideHelp())
    .parse()
    .opts<Flags>();
  if (flags.sample) console.log(JSON.stringify(await SAMPLES[flags.sample](flags.document)));
  else bench(flags);
}

if (isMainThread) await main();
else receiveRows();
