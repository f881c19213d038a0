/** What a worker of `createPool` does as it starts, and with each task. */
import { createRequire, syncBuiltinESMExports } from 'node:module';
import threads, { type MessagePort } from 'node:worker_threads';
import { attachHeap, type Heap, HeapError } from 'slideheap';
import { lookClassesUpLate, restoreClasses } from './classes.js';
import { handlerOf } from './handlers.js';
import { unwrapMove } from './moves.js';
import { packMessages } from './outbox.js';
import { assemble, pack, unpack } from './parcel.js';
import type { Envelope, Outfit, TaskMessage, TaskReply } from './protocol.js';

/** Not imported: piscina's ES module copies `workerData` as it loads, which must be after that has been replaced. */
const Piscina: typeof import('piscina').Piscina = createRequire(import.meta.url)('piscina');

/** A method that the library keeps for this module: a scope that lasts until a promise settles. */
const RUN_TASK = Symbol.for('slideheap.runTask');
type TaskRunner = { [RUN_TASK]<R>(task: () => Promise<R>): Promise<R> };

function redeemData(heap: Heap, ticket: Outfit['ticket']): object[] {
  if (typeof ticket === 'object') throw new HeapError(ticket.code, ticket.message);
  if (ticket === undefined) return [];
  return heap.scope(() => heap.redeem<object[]>(ticket).map((object) => heap.keep(object)));
}

/** Attaches, gives the worker the `workerData` and the `parentPort` that the task's module expects, and loads it. */
async function settleIn(outfit: Outfit): Promise<void> {
  const { descriptor, data, ticket } = outfit;
  const heap = await attachHeap(descriptor);
  const [workerData, instances] = assemble(heap, data, redeemData(heap, ticket));
  lookClassesUpLate(heap, instances);
  Object.defineProperty(Piscina, 'workerData', { value: workerData });
  Object.assign(threads, { workerData });
  syncBuiltinESMExports();
  packMessages(threads.parentPort as MessagePort, heap);
  // A task that needs this module meets the failure again.
  await handlerOf(outfit).catch(() => {});
  restoreClasses(heap, instances);
}

function replyWithResult(heap: Heap, envelope: Envelope, result: unknown): unknown {
  const { value, transfers } = unwrapMove(Piscina, result);
  const { parcel, shared, isDoubtful } = pack(heap, value);
  // If piscina's own message failed, that would end the worker.
  if (isDoubtful && transfers.length === 0) structuredClone(parcel);
  if (shared.length > 0) envelope.result = shared;
  const reply: TaskReply = { parcel, isThrown: false };
  return transfers.length > 0
    ? Piscina.move({ [Piscina.transferableSymbol]: transfers, [Piscina.valueSymbol]: reply } as never)
    : reply;
}

/** What was thrown arrives even if some of its shared objects cannot: a scope may have released them as it ended. */
function replyWithThrown(heap: Heap, envelope: Envelope, thrown: unknown): TaskReply {
  const { parcel, shared, isDoubtful } = pack(heap, thrown);
  if (isDoubtful) structuredClone(parcel);
  for (const [i, object] of shared.entries()) {
    try {
      envelope.result[i] = object;
    } catch {
      // It arrives as `undefined`.
    }
  }
  return { parcel, isThrown: true };
}

/** For a task that could not start. There may be no heap. */
function replyWithFailure(error: unknown): TaskReply {
  return { parcel: pack(undefined, error).parcel, isThrown: true };
}

async function runTask({ descriptor }: Outfit, message: TaskMessage): Promise<unknown> {
  const heap = await attachHeap(descriptor);
  const handler = await handlerOf(message);
  return (heap as Heap & TaskRunner)[RUN_TASK](async () => {
    const envelope = heap.redeem<Envelope>(message.ticket);
    try {
      return replyWithResult(
        heap,
        envelope,
        await handler(unpack(heap, message.parcel, envelope.task), heap),
      );
    } catch (thrown) {
      return replyWithThrown(heap, envelope, thrown);
    }
  });
}

/**
 * Resolves, with the function that piscina calls for each task, when the task's module is ready. It never rejects: piscina
 * would start no further worker, and later tasks would wait for ever. Each task is told of the failure instead.
 */
export async function startServing(): Promise<(message: TaskMessage) => Promise<unknown>> {
  const outfit: Outfit = threads.workerData;
  let settled = settleIn(outfit);
  await settled.catch(() => {});
  return (message) => {
    // An earlier try may have found the heap with as many threads as it takes.
    settled = settled.catch(() => settleIn(outfit));
    return settled.then(() => runTask(outfit, message)).catch(replyWithFailure);
  };
}
