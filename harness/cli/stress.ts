/** `slideheap stress`: its flags, and how it reports a fault. */

import { randomInt } from 'node:crypto';
import { labelled } from '@slideheap/figures/table';
import { type Command, Option } from 'commander';
import { HELPERS } from '../checks/schedules/job.js';
import { DRIFT_MIB } from '../checks/stress/drift-suite.js';
import type { Collector } from '../checks/stress/matrix.js';
import { DEFAULT_SECONDS, StressFailure, type StressSettings } from '../checks/stress/suite.js';
import { SUITES } from '../checks/stress/suites.js';
import { messageOf, UsageError } from '../run/errors.js';
import { EXIT_FAILED, onInterrupt, printError } from './exit.js';
import { addCollectorFlags, chooseAlgorithm, memoryOrderOption } from './run-flags.js';
import { integerFrom, numberFrom } from './values.js';

type SuiteName = keyof typeof SUITES;

const USUAL_SUITES: readonly SuiteName[] = ['schedules', 'threads'];
const MAX_THREADS = 64;
const MAX_SHAPE_SIZE = 50_000_000;

interface Flags
  extends Pick<StressSettings, 'seconds' | 'count' | 'threads' | 'memoryOrder' | 'collectorThreads'>,
    Pick<Collector, 'plan' | 'view' | 'cycles'> {
  readonly suite?: SuiteName;
  readonly seed?: number;
}

function checkFlags({ suite, seconds, count = 0, threads, collectorThreads = 1 }: Flags): void {
  if (
    collectorThreads > 1 + HELPERS.length &&
    (suite === undefined || suite === 'schedules' || suite === 'objects')
  )
    throw new UsageError(
      `schedules have at most ${1 + HELPERS.length} collector threads. Choose another --suite.`,
    );
  if (threads !== undefined && (suite === 'shapes' || suite === 'schedules'))
    throw new UsageError(`${suite} takes no --threads`);
  if ((suite === 'shapes' || suite === 'drift') && seconds !== undefined)
    throw new UsageError(`${suite} takes no --seconds. Its size is --count.`);
  if (suite === 'drift' && count !== 0 && (count < DRIFT_MIB.least || count > DRIFT_MIB.most))
    throw new UsageError(
      `the --count of drift is a heap's size in MiB, from ${DRIFT_MIB.least} to ${DRIFT_MIB.most}`,
    );
  if (suite === 'shapes' && count > MAX_SHAPE_SIZE)
    throw new UsageError(`the --count of shapes is at most ${MAX_SHAPE_SIZE}`);
}

async function stress(flags: Flags): Promise<void> {
  checkFlags(flags);
  chooseAlgorithm(flags);
  const collector = { plan: flags.plan, view: flags.view, cycles: flags.cycles };
  const names = flags.suite ? [flags.suite] : USUAL_SUITES;
  const seconds = flags.suite || flags.count ? flags.seconds : (flags.seconds ?? DEFAULT_SECONDS);
  // Collectors die on purpose here, and each successor would print a warning.
  process.removeAllListeners('warning');
  process.on('warning', (warning: NodeJS.ErrnoException) => {
    if (warning.code !== 'SLIDEHEAP_COLLECTOR_RESTARTED') printError(warning.message);
  });
  const interrupt = new AbortController();
  onInterrupt(() => interrupt.abort());
  const settings: StressSettings = {
    ...flags,
    collector,
    seed: flags.seed ?? randomInt(2 ** 31),
    seconds: seconds && seconds / names.length,
    bundles: new URL('stress/', import.meta.url),
    signal: interrupt.signal,
  };
  for (const name of names) {
    try {
      await SUITES[name](settings, (line: string) =>
        process.stdout.write(`${labelled([[name, line]])[0]}\n`),
      );
    } catch (error) {
      if ((error as Error).name === 'AbortError') return;
      const replay = error instanceof StressFailure ? error.flags : `--seed ${settings.seed}`;
      const order = flags.memoryOrder === 'strict' ? ' --memory-order strict' : '';
      const choices = Object.entries({ ...collector, 'collector-threads': flags.collectorThreads }).map(
        ([flag, value]) => (value ? ` --${flag} ${value}` : ''),
      );
      printError(`${name} failed: ${messageOf(error)}`);
      process.stdout.write(
        `FAILED. To run it again: slideheap stress --suite ${name} ${replay}${choices.join('')}${order}\n`,
      );
      process.exitCode = EXIT_FAILED;
      return;
    }
    if (interrupt.signal.aborted) return;
  }
  process.stdout.write('ok\n');
}

export function addStressCommand(program: Command): void {
  const command = program
    .command('stress')
    .description('look for faults in the collector and in shared objects')
    .addOption(
      new Option('--suite <name>', 'run one suite (default: schedules, then threads)').choices(
        Object.keys(SUITES),
      ),
    )
    .option(
      '--seconds <s>',
      `how long to go on (default: ${DEFAULT_SECONDS}; soak: 600)`,
      numberFrom(0.001, 1e7),
    )
    .option(
      '--count <n>',
      'schedules, collections, kills (default: 1000), seeds of the objects suite, objects in a shape, or MiB of heap for drift',
      integerFrom(1, 1e15),
    )
    .option('--seed <n>', 'the first seed (default: a random one)', integerFrom(0, 2 ** 32 - 1))
    .option(
      '--threads <n>',
      'threads that work throughout (default: 4; kills: 1; objects, bank, drift: 2; soak: 8)',
      integerFrom(1, MAX_THREADS),
    )
    .addOption(memoryOrderOption());
  addCollectorFlags(command).action(stress);
}
