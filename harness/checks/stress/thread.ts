/** A free-running stress thread. It uses the shipped library. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { MessagePort } from 'node:worker_threads';
import { attachHeap, type Heap, type HeapDescriptor, type HeapOptions } from 'slideheap';
import { createRandom } from '../../workloads/random.js';
import type { Random } from '../../workloads/workload.js';
import type { Level } from '../schedules/job.js';
import { type Bank, Teller } from './bank.js';
import { Churn } from './churn.js';
import { CollectorKiller } from './collector-killer.js';
import { runDrift } from './drift.js';
import { ObjectsChurn, type World } from './objects/churn.js';
import { runShape } from './shapes.js';

/** Words of `ChurnTask.board`. */
export const STOP = 0;
export const BATCHES = 1;
/** Threads rest when they have used this up. */
export const CREDIT = 2;
/** On the objects level, the atomic additions that have returned. */
export const ADDED = 3;
/** 1 while the collector is to be killed. */
export const KILL_COLLECTOR = 4;
export const BOARD_WORDS = 5;
export const BATCH_OPERATIONS = 50;
export const PLANNED_DEATH = 'a planned death';

/** What the threads do. */
export type Load = Level | 'bank';
export type Fate = 'stops' | 'is terminated' | 'throws' | 'exits';

export interface ChurnTask {
  readonly descriptor: HeapDescriptor;
  readonly board: Int32Array;
  readonly seed: number;
  readonly stream: number;
  readonly fate: Fate;
  readonly load: Load;
}

export interface ShapeTask {
  readonly shape: string;
  readonly size: number;
  readonly options: HeapOptions;
}

export interface DriftTask {
  readonly descriptor: HeapDescriptor;
  readonly drift: string;
  readonly budget: number;
  readonly seed: number;
  readonly stream: number;
}

const LONGEST_FUSE = 3000;
const REST_MS = 5;

/** On the objects level, the event loop turns after one in this many batches. The jobs between are long enough to fill the heap. */
const TURN_ODDS = 100;

interface Program {
  runBatch(): Promise<void> | undefined;
  finish?(): void;
}

function rawProgram(heap: Heap<World>, random: Random, mayDie: () => void): Program {
  const program = new Churn(random, mayDie);
  return {
    runBatch: () =>
      void heap.mutate((m) => {
        for (let i = 0; i < BATCH_OPERATIONS; i++) program.operate(m);
      }),
  };
}

function objectsProgram(
  heap: Heap<World & Bank>,
  random: Random,
  mayDie: () => void,
  { board, stream, fate, load }: ChurnTask,
): Program {
  const onAdded = (): void => void Atomics.add(board, ADDED, 1);
  const program =
    load === 'bank'
      ? new Teller(heap, random, mayDie, onAdded)
      : new ObjectsChurn(heap, random, { stream, isMortal: fate !== 'stops' }, mayDie, onAdded);
  return {
    runBatch() {
      for (let i = 0; i < BATCH_OPERATIONS; i++) program.operate();
      return random(TURN_ODDS) === 0 ? nextTurn() : undefined;
    },
    finish: () => 'finish' in program && program.finish(),
  };
}

async function churn(task: ChurnTask, port: MessagePort): Promise<void> {
  const { descriptor, board, seed, stream, fate, load } = task;
  const random = createRandom(seed, stream);
  const killer = new CollectorKiller(board, KILL_COLLECTOR);
  port.postMessage('attaching');
  const heap = await attachHeap<World & Bank>(descriptor, { name: `stress ${stream}` });
  let fuse = random(LONGEST_FUSE);
  const mayDie = (): void => {
    if (fuse-- > 0) return;
    if (fate === 'throws') throw new Error(PLANNED_DEATH);
    if (fate === 'exits') process.exit(0);
  };
  const program =
    load === 'raw' ? rawProgram(heap, random, mayDie) : objectsProgram(heap, random, mayDie, task);
  port.postMessage('attached');
  while (Atomics.load(board, STOP) === 0) {
    await program.runBatch();
    killer.obey();
    Atomics.add(board, BATCHES, 1);
    const credit = Atomics.sub(board, CREDIT, 1) - 1;
    if (credit <= 0) Atomics.wait(board, CREDIT, credit, REST_MS);
  }
  program.finish?.();
  await heap.close();
}

async function keepCache({ descriptor, drift, budget, seed, stream }: DriftTask): Promise<void> {
  const heap = await attachHeap(descriptor);
  runDrift(heap, drift, `cache${stream}`, budget, createRandom(seed, stream));
  await heap.close();
}

export async function serveTask(task: ChurnTask | ShapeTask | DriftTask, port: MessagePort): Promise<void> {
  if ('shape' in task) port.postMessage(await runShape(task.shape, task.size, task.options));
  else if ('drift' in task) port.postMessage(await keepCache(task));
  else await churn(task, port);
}
