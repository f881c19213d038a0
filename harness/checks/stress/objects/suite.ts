/** The `objects` suite of `slideheap stress`: seeded schedules, and then free threads with kills. The `bank` suite has only the latter. */
import { formatCount, plural } from '@slideheap/figures/units';
import { Team } from '../../schedules/team.js';
import { Arena, describeArena } from '../arena.js';
import { budgetOf, DEFAULT_SECONDS, StressFailure, type StressSettings } from '../suite.js';
import type { Load } from '../thread.js';
import { CHANGES } from './choices.js';
import { killAtEachStep, type Play } from './deaths.js';

/** A seed that is a multiple of this also kills a thread at each step of one change. */
const SWEEP_EVERY = 5;
/** With a count, the free threads get one kill for this many seeds. */
const SEEDS_FOR_A_KILL = 10;
/** Dead handles soon fill a heap of this size. */
const SMALL_HEAP = '16M';

async function schedules(settings: StressSettings): Promise<string> {
  const team = new Team(new URL('schedule.js', settings.bundles));
  const goesOn = budgetOf(settings, {});
  const strict = settings.memoryOrder === 'strict' || undefined;
  const { collector, collectorThreads } = settings;
  const totals = { seeds: 0, schedules: 0, calls: 0, deaths: 0 };
  const play: Play = async (job) => {
    const outcome = await team.play(job);
    if (outcome.failure) throw new StressFailure(outcome.failure, `--seed ${job.seed} --count 1`);
    totals.schedules++;
    totals.calls += outcome.history?.length ?? 0;
    totals.deaths += outcome.counts.killed ?? 0;
    return outcome;
  };
  try {
    for (; goesOn(totals.seeds); totals.seeds++) {
      const seed = (settings.seed + totals.seeds) >>> 0;
      const job = { level: 'objects', seed, strict, collector, collectorThreads } as const;
      await play(job);
      if (seed % SWEEP_EVERY === 0)
        await killAtEachStep(play, job, CHANGES[(seed / SWEEP_EVERY) % CHANGES.length]);
    }
  } finally {
    await team.dismiss();
  }
  return `${plural(totals.schedules, 'schedule')} from seed ${settings.seed}, with ${plural(totals.calls, 'call')} and ${plural(totals.deaths, 'death')}, linearizable`;
}

async function freeThreads(settings: StressSettings, load: Load): Promise<string> {
  const threads = settings.threads ?? 2;
  let killed = 0;
  // An even seed runs the fast paths. An odd one poisons what is freed.
  const options = { maxBytes: SMALL_HEAP, debug: settings.seed % 2 === 1 };
  const result = await Arena.run({ ...settings, load }, options, threads, async (arena) => {
    for (const goesOn = budgetOf(settings, { seconds: DEFAULT_SECONDS }); goesOn(killed); killed++) {
      await Promise.all([arena.sacrifice(), arena.killCollector()]);
      await arena.heap.collect();
      await arena.heap.verify();
    }
  });
  return `${plural(threads, 'thread')}, ${formatCount(killed)} more killed with as many collectors, ${describeArena(result)}`;
}

export async function objects(settings: StressSettings, print: (line: string) => void): Promise<void> {
  const { count } = settings;
  const whole = settings.seconds ?? (count === undefined ? DEFAULT_SECONDS : undefined);
  const seconds = whole && whole / 2;
  print(await schedules({ ...settings, seconds }));
  if (settings.signal?.aborted) return;
  print(
    await freeThreads(
      { ...settings, seconds, count: count && Math.ceil(count / SEEDS_FOR_A_KILL) },
      'objects',
    ),
  );
}

export async function bank(settings: StressSettings, print: (line: string) => void): Promise<void> {
  print(`the total held: ${await freeThreads(settings, 'bank')}`);
}
