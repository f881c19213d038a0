/** What the objects level needs from Node. */
import { constants, PerformanceObserver } from 'node:perf_hooks';
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { createContext, runInNewContext, Script } from 'node:vm';
import { resourceLimits } from 'node:worker_threads';
import type { LevelHost } from '@slideheap/objects';
import { after, now, pause, sleep } from '@slideheap/sync';
import * as eventLoop from './event-loop.js';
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

/** `lastMs` is how long the last full collection took. */
const made: { collect?: Collect; checkpoint?: () => void; limit?: number; lastMs: number } = { lastMs: 0 };

/** V8 gives `gc` only to a context that is made while `--expose-gc` is set. */
function collector(): Collect | undefined {
  made.collect ??= runInNewContext(FIND_COLLECTOR);
  for (let attempt = 0; !made.collect && attempt < ATTEMPTS; attempt++) {
    setFlagsFromString('--expose-gc');
    made.collect = runInNewContext(FIND_COLLECTOR);
    setFlagsFromString('--no-expose-gc');
  }
  return made.collect;
}

function memory(): ReturnType<LevelHost['memory']> {
  made.limit ??= oldGenerationLimit();
  return { used: getHeapStatistics().used_heap_size, limit: made.limit };
}

function restMs(): number {
  const { used, limit } = memory();
  const likelyMs = Math.max(made.lastMs, (used / MIB) * LEAST_MS_FOR_EACH_MIB);
  return used < limit * NEARLY_FULL ? 0 : likelyMs * REST_FACTOR;
}

function rest(): Promise<void> | undefined {
  return restMs() > 0 ? pause(restMs()) : undefined;
}

function collectAfter(ms: number): void {
  if (ms > 0) sleep(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
  const [collect, start] = [collector(), now()];
  collect?.();
  made.lastMs = now() - start;
}

/**
 * V8 lets go of the targets of weak references at the next checkpoint of any queue of microtasks. A context with a
 * queue of its own has one after each script, and runs none of the program's microtasks there.
 */
function endJob(): void {
  if (made.checkpoint === undefined) {
    const [script, context] = [new Script(''), createContext({}, { microtaskMode: 'afterEvaluate' })];
    made.checkpoint = () => script.runInContext(context);
  }
  made.checkpoint();
}

async function collectSoon(book: (start: number, ms: number) => void): Promise<void> {
  // Ballast may set off several collections, for which a nearly full heap has no rest.
  if (restMs() > 0 || memory().used <= SMALL_HEAP_BYTES) {
    await rest();
    collectAfter(0);
    return book(now() - made.lastMs, made.lastMs);
  }
  const ballast: ArrayBuffer[] = [];
  let observer: PerformanceObserver | undefined;
  await new Promise<void>((resolve) => {
    observer = new PerformanceObserver((list) => {
      for (const entry of list.getEntries()) {
        const { kind } = Reflect.get(entry, 'detail') as { kind: number };
        if (kind !== constants.NODE_PERFORMANCE_GC_MINOR) book(entry.startTime, entry.duration);
        if (kind === constants.NODE_PERFORMANCE_GC_MAJOR) resolve();
      }
    });
    observer.observe({ entryTypes: ['gc'] });
    after(MARKING_MS, resolve);
    // Pages that are never touched cost no memory, but V8 counts them. If it cannot have them, it has just collected.
    ballast.push(new ArrayBuffer(BALLAST_BYTES));
  }).catch(() => {});
  observer?.disconnect();
  ballast.pop();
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
  ...eventLoop,
  prepareStreams,
  memory,
  rest,
  collectSoon,
  endJob,
  collectNow: () => collectAfter(restMs()),
  collectYoung: () => collector()?.({ type: 'minor' }),
};
