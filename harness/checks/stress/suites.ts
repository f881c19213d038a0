/** The suites of `slideheap stress`. docs/guarantees.md says what each one shows. */
import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { formatBytes, formatCount, formatFigure, plural } from '@slideheap/figures/units';
import { addCounts, Team } from '../schedules/team.js';
import { Arena, describeArena } from './arena.js';
import { drift } from './drift-suite.js';
import { bank, objects } from './objects/suite.js';
import { SHAPES, type ShapeCost } from './shapes.js';
import {
  budgetOf,
  DEFAULT_SECONDS,
  heapOptionsOf,
  StressFailure,
  type StressSettings,
  type Suite,
} from './suite.js';
import type { ShapeTask } from './thread.js';

type Print = (line: string) => void;

const VERIFY_EVERY = 25;
const BATCHES_PER_COLLECTION = 100;
const KILLS_AT_ONCE = 3;
const SOAK_ROUND_MS = 1000;
/** How far the last quarter of a soak may rise above the second. */
const FLAT = { ratio: 1.1, slackBytes: 32 * 2 ** 20 };
/** Ten times the size costs about 10 times as much if the work is linear, and 100 times if it is quadratic. */
const LINEAR_LIMIT = 30;

async function schedules(settings: StressSettings, print: Print): Promise<void> {
  const team = new Team(new URL('schedule.js', settings.bundles));
  const goesOn = budgetOf(settings, { seconds: DEFAULT_SECONDS });
  const counts: Record<string, number> = { killed: 0, 'cycle: done': 0 };
  const strict = settings.memoryOrder === 'strict' || undefined;
  const { collector, collectorThreads } = settings;
  let played = 0;
  try {
    for (; goesOn(played); played++) {
      const seed = (settings.seed + played) >>> 0;
      const outcome = await team.play({ seed, strict, collector, collectorThreads });
      if (outcome.failure) throw new StressFailure(outcome.failure, `--seed ${seed} --count 1`);
      addCounts(counts, outcome.counts);
    }
  } finally {
    await team.dismiss();
  }
  print(
    `${formatCount(played)} from seed ${settings.seed}, with ${plural(counts['cycle: done'], 'collection')} and ${plural(counts.killed, 'death')}`,
  );
}

async function threads(settings: StressSettings, print: Print): Promise<void> {
  const count = settings.threads ?? 4;
  // An even seed runs the fast paths. An odd one poisons what is freed, and checks every reference.
  const result = await Arena.run(
    settings,
    { maxBytes: '32M', debug: settings.seed % 2 === 1 },
    count,
    async (arena) => {
      const goesOn = budgetOf(settings, { seconds: DEFAULT_SECONDS });
      for (let round = 0; goesOn(round); round++) {
        arena.allow(BATCHES_PER_COLLECTION);
        await arena.heap.collect();
        if (round % VERIFY_EVERY === 0) await arena.heap.verify();
        arena.check();
      }
    },
  );
  print(`${plural(count, 'thread')}, ${describeArena(result)}`);
}

async function kills(settings: StressSettings, print: Print): Promise<void> {
  let killed = 0;
  let collectorsKilled = 0;
  const result = await Arena.run(settings, { maxBytes: '32M' }, settings.threads ?? 1, async (arena) => {
    const goesOn = budgetOf(settings, { count: 1000 });
    const lane = async (): Promise<void> => {
      while (goesOn(killed)) {
        const round = ++killed;
        await arena.sacrifice();
        if (round % VERIFY_EVERY === 0) await arena.heap.verify();
      }
    };
    const collectorLane = async (): Promise<void> => {
      for (; goesOn(collectorsKilled); collectorsKilled++) await arena.killCollector();
    };
    const lanes = await Promise.allSettled([...Array.from({ length: KILLS_AT_ONCE }, lane), collectorLane()]);
    for (const outcome of lanes) if (outcome.status === 'rejected') throw outcome.reason;
  });
  print(
    `${plural(killed, 'thread')} killed, ${plural(result.deathsTold, 'lock')} taken from the dead, ${describeArena(result)}`,
  );
  print(
    `${plural(collectorsKilled, 'collector')} killed meanwhile${result.helpersKilled > 0 ? ` (${formatCount(result.helpersKilled)} through a helper)` : ''}, and the heap rebuilt ${plural(result.restarts, 'time')}`,
  );
}

async function soak(settings: StressSettings, print: Print): Promise<void> {
  const count = settings.threads ?? 8;
  const resident: number[] = [];
  const result = await Arena.run(settings, { maxBytes: '1G' }, count, async (arena) => {
    const goesOn = budgetOf(settings, { seconds: 600 });
    for (let round = 0; goesOn(round); round++) {
      await Promise.all([delay(SOAK_ROUND_MS), arena.sacrifice()]);
      resident.push(process.memoryUsage.rss());
      if (round % VERIFY_EVERY === 0) await arena.heap.verify();
    }
  });
  const quarters = [0, 1, 2, 3].map((quarter) =>
    resident
      .slice(Math.floor((resident.length * quarter) / 4), Math.ceil((resident.length * (quarter + 1)) / 4))
      .reduce((highest, bytes) => Math.max(highest, bytes), 0),
  );
  print(`${plural(count, 'thread')}, ${formatCount(resident.length)} more killed, ${describeArena(result)}`);
  print(`most resident memory in each quarter: ${quarters.map(formatBytes).join(', ')}`);
  if (quarters[3] > quarters[1] * FLAT.ratio + FLAT.slackBytes) throw new Error('memory is not flat');
}

/** On a thread of its own, so that the memory of one shape is gone before the next. */
async function measureShape(settings: StressSettings, shape: string, size: number): Promise<ShapeCost> {
  const workerData: ShapeTask = {
    shape,
    size,
    options: heapOptionsOf(settings),
  };
  const worker = new Worker(new URL('thread.js', settings.bundles), { workerData });
  try {
    const [cost] = await once(worker, 'message', { signal: settings.signal });
    return cost;
  } finally {
    await worker.terminate();
  }
}

async function shapes(settings: StressSettings, print: Print): Promise<void> {
  const size = settings.count ?? 10_000_000;
  const tenth = Math.ceil(size / 10);
  print(`at ${formatCount(tenth)} and at ${formatCount(size)} objects`);
  for (const shape of Object.keys(SHAPES)) {
    const small = await measureShape(settings, shape, tenth);
    const large = await measureShape(settings, shape, size);
    const [time, memory] = [
      large.ms / small.ms,
      large.residentBytes / Math.max(small.residentBytes, FLAT.slackBytes),
    ];
    print(
      `${shape}: ${formatFigure(small.ms)} and ${formatFigure(large.ms)} ms (${formatFigure(time)}×), ${formatBytes(small.residentBytes)} and ${formatBytes(large.residentBytes)}`,
    );
    if (Math.max(time, memory) > LINEAR_LIMIT)
      throw new Error(`${shape} does not grow in step with its size`);
  }
}

export const SUITES = { schedules, threads, kills, objects, bank, shapes, drift, soak } satisfies Record<
  string,
  Suite
>;
