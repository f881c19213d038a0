/** What the objects level needs from Node. */
import { constants, type PerformanceEntry, PerformanceObserver } from 'node:perf_hooks';
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { type Context, createContext, runInNewContext, Script } from 'node:vm';
import { resourceLimits } from 'node:worker_threads';
import type { LevelHost } from '@slideheap/objects';
import { after, now, pause, sleep } from '@slideheap/sync';
import { afterTurn, defer, detach, keepAlive } from './event-loop.js';
import { prepareStreams } from './streams.js';

const MIB = 2 ** 20;
/** The flag belongs to the whole process, so another thread may put it back before this one has used it. */
const ATTEMPTS = 10;
/** V8 goes through a heap of this size in a few milliseconds, and so may as well do it at once. */
const SMALL_HEAP_BYTES = 24 * MIB;
/** V8 starts to mark, beside the program, once memory outside its heap has grown by 64 MiB. */
const BALLAST_BYTES = 65 * MIB;
/** How long V8 is given to finish that. */
const MARKING_MS = 5000;
/** The most that V8's young generation takes of its limit, in any release. */
const YOUNG_BYTES = 192 * MIB;

/** Under `--expose-gc-as` it has any name, but no built-in function is enumerable. */
const FIND_COLLECTOR =
  "globalThis.gc ?? Object.values(globalThis).find((value) => typeof value === 'function')";
/**
 * V8 aborts after four collections in a row that leave its heap 80% full and take 60% of the time. Three of them may be its
 * own, so in such a heap each of ours follows a rest that is twice as long as the collection is likely to be.
 */
const NEARLY_FULL = 0.78;
const REST_FACTOR = 2;
const LEAST_MS_FOR_EACH_MIB = 1;

type Collect = (options?: { readonly type: 'minor' }) => void;

const made: {
  collect?: Collect;
  checkpoint?: { readonly script: Script; readonly context: Context };
  /** Its target dies in the next collection, if the first checkpoint has worked. */
  canary?: WeakRef<object>;
  limit?: number;
  /** How long the last full collection took. */
  lastMs: number;
} = { lastMs: 0 };

/** V8 gives `gc` only to a context that is made while `--expose-gc` is set. */
function findCollector(): Collect | undefined {
  const read = (): Collect | undefined => runInNewContext(FIND_COLLECTOR);
  let collect = read();
  for (let attempt = 0; !collect && attempt < ATTEMPTS; attempt++) {
    setFlagsFromString('--expose-gc');
    collect = read();
    setFlagsFromString('--no-expose-gc');
  }
  return collect;
}

function restMs(): number {
  const { used, limit } = LEVEL_HOST.memory();
  return used < limit * NEARLY_FULL
    ? 0
    : Math.max(made.lastMs, (used / MIB) * LEAST_MS_FOR_EACH_MIB) * REST_FACTOR;
}

function rest(): Promise<void> | undefined {
  const ms = restMs();
  return ms > 0 ? pause(ms) : undefined;
}

function collectNow(): void {
  const ms = restMs();
  if (ms > 0) sleep(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
  collectAtOnce();
}

function collectAtOnce(): void {
  made.collect ??= findCollector();
  const start = now();
  made.collect?.();
  made.lastMs = now() - start;
  if (made.canary?.deref() !== undefined) LEVEL_HOST.endJob = undefined;
  made.canary = undefined;
}

function collectYoung(): void {
  made.collect ??= findCollector();
  made.collect?.({ type: 'minor' });
}

/**
 * V8 lets go of the targets of weak references at the next checkpoint of any queue of microtasks. A context with a
 * queue of its own has one after each script, and runs none of the program's microtasks there.
 */
function endJob(): void {
  if (made.checkpoint === undefined) {
    made.checkpoint = {
      script: new Script(''),
      context: createContext({}, { microtaskMode: 'afterEvaluate' }),
    };
    made.canary = new WeakRef({});
  }
  made.checkpoint.script.runInContext(made.checkpoint.context);
}

/** Pages that are never touched cost no memory, but V8 counts them. */
function newBallast(): ArrayBuffer | undefined {
  try {
    return new ArrayBuffer(BALLAST_BYTES);
  } catch {
    return undefined;
  }
}

async function collectSoon(book: (start: number, ms: number) => void): Promise<void> {
  const resting = rest();
  // Ballast may set off several collections, for which a nearly full heap has no rest.
  if (resting || getHeapStatistics().used_heap_size <= SMALL_HEAP_BYTES) {
    await resting;
    const start = now();
    collectAtOnce();
    book(start, now() - start);
    return;
  }
  await new Promise<void>((resolve) => {
    const held: unknown[] = [];
    const end = (): void => {
      observer.disconnect();
      cancel();
      held.length = 0;
      resolve();
    };
    const see = (entry: PerformanceEntry): void => {
      const { startTime, duration } = entry;
      const { kind } = Reflect.get(entry, 'detail') as { kind: number };
      if (kind !== constants.NODE_PERFORMANCE_GC_MINOR) book(startTime, duration);
      if (kind === constants.NODE_PERFORMANCE_GC_MAJOR) end();
    };
    const observer = new PerformanceObserver((list) => list.getEntries().forEach(see));
    const cancel = after(MARKING_MS, end);
    observer.observe({ entryTypes: ['gc'] });
    held.push(newBallast());
  });
}

/** V8 tells only the sum of the limits of its two generations, and handles end up in the old one. */
function oldGenerationLimit(): number {
  const total = getHeapStatistics().heap_size_limit;
  const flags = [process.env.NODE_OPTIONS ?? '', ...process.execArgv].join(' ');
  const flag = [...flags.matchAll(/--max[-_]old[-_]space[-_]size[= ](\d+)/g)].at(-1)?.[1];
  const stated = Number(flag ?? resourceLimits.maxOldGenerationSizeMb) * MIB;
  if (stated > 0 && stated <= total) return stated;
  // A worker with an `execArgv` of its own cannot see the flag that limits it, but it knows its young generation.
  const young = (resourceLimits.maxYoungGenerationSizeMb ?? Infinity) * MIB;
  return young < total ? total - young : Math.max(total - YOUNG_BYTES, total / 2);
}

export const LEVEL_HOST: LevelHost = {
  defer,
  afterTurn,
  rest,
  detach,
  keepAlive,
  collectNow,
  collectYoung,
  collectSoon,
  endJob,
  prepareStreams,
  memory() {
    made.limit ??= oldGenerationLimit();
    return { used: getHeapStatistics().used_heap_size, limit: made.limit };
  },
};
