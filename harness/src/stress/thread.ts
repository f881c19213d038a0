/** A free-running stress thread. It uses the shipped library. */
import type { MessagePort } from 'node:worker_threads';
import { attachHeap, type HeapDescriptor, type HeapOptions } from 'slideheap';
import { createRandom } from '../workloads/random.js';
import { Churn } from './churn.js';
import { runShape } from './shapes.js';

/** Words of `ChurnTask.board`. */
export const STOP = 0;
export const BATCHES = 1;
/** Threads rest when they have used this up. */
export const CREDIT = 2;
export const BATCH_OPERATIONS = 50;
export const PLANNED_DEATH = 'a planned death';

export type Fate = 'stops' | 'is terminated' | 'throws' | 'exits';

export interface ChurnTask {
  readonly descriptor: HeapDescriptor;
  readonly board: Int32Array;
  readonly seed: number;
  readonly stream: number;
  readonly fate: Fate;
}

export interface ShapeTask {
  readonly shape: string;
  readonly size: number;
  readonly options: HeapOptions;
}

const LONGEST_FUSE = 3000;
const REST_MS = 5;

async function churn({ descriptor, board, seed, stream, fate }: ChurnTask, port: MessagePort): Promise<void> {
  const random = createRandom(seed, stream);
  port.postMessage('attaching');
  const heap = await attachHeap(descriptor, { name: `stress ${stream}` });
  let fuse = random(LONGEST_FUSE);
  const program = new Churn(random, () => {
    if (fuse-- > 0) return;
    if (fate === 'throws') throw new Error(PLANNED_DEATH);
    if (fate === 'exits') process.exit(0);
  });
  port.postMessage('attached');
  while (Atomics.load(board, STOP) === 0) {
    heap.mutate((m) => {
      for (let i = 0; i < BATCH_OPERATIONS; i++) program.operate(m);
    });
    Atomics.add(board, BATCHES, 1);
    const credit = Atomics.sub(board, CREDIT, 1) - 1;
    if (credit <= 0) Atomics.wait(board, CREDIT, credit, REST_MS);
  }
  await heap.close();
}

export async function serveTask(task: ChurnTask | ShapeTask, port: MessagePort): Promise<void> {
  if ('shape' in task) port.postMessage(await runShape(task.shape, task.size, task.options));
  else await churn(task, port);
}
