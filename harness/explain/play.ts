/** Plays a race on three real threads, which run one at a time. */
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { createMemory, MIN_HEAP_BYTES } from '@slideheap/heap';
import { STAGE_BYTES } from '../checks/schedules/stage.js';
import type { Race } from './races.js';
import type { Observation, Part } from './scene.js';
import { ACTORS } from './turns.js';

/** Gives what the threads saw, in the order in which it happened. */
export async function play(race: Race, without: string | undefined): Promise<Observation[]> {
  const heap = createMemory({
    maxBytes: MIN_HEAP_BYTES,
    debug: false,
    strict: false,
    trace: false,
    stallTimeoutMs: 30_000,
  });
  const props = {
    heap: heap.buffer,
    binary: heap.binary.buffer,
    stage: new SharedArrayBuffer(STAGE_BYTES),
    journal: new SharedArrayBuffer(Object.keys(race.objects).length * Int32Array.BYTES_PER_ELEMENT),
    actors: ACTORS.length,
    board: new SharedArrayBuffer(0),
  };
  const script = new URL('explain-worker.js', import.meta.url);
  const workers = ACTORS.map(
    (actor) => new Worker(script, { workerData: { race, without, actor, props } satisfies Part }),
  );
  try {
    const seen: Observation[][][] = await Promise.all(workers.map((worker) => once(worker, 'message')));
    return seen.flat(2).sort((a, b) => a.order - b.order);
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}
