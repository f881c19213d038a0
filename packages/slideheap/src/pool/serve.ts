/** What a worker of `createPool` does as it starts, and with each task. */
import { createRequire, syncBuiltinESMExports } from 'node:module';
import threads, { type MessagePort } from 'node:worker_threads';
import { attachHeap, type Heap, HeapError } from 'slideheap';
import { lookClassesUpLate, restoreClasses } from './classes.js';
import { type Handler, handlerOf } from './handlers.js';
import { read, redeemAll, Writer } from './letters.js';
import { movesOf, transferable } from './moves.js';
import { assemble } from './parcel.js';
import { isLetter, seriesOf, type WorkerSetup } from './protocol.js';

/** Not imported: piscina's ES module copies `workerData` as it loads, which must be after that has been replaced. */
const Piscina: typeof import('piscina').Piscina = createRequire(import.meta.url)('piscina');
const unwrapMove = movesOf(Piscina);

interface Station {
  readonly heap: Heap;
  readonly writer: Writer;
  /** The pool's own function, once it is loaded. */
  handler?: Handler;
}

const setup: WorkerSetup = threads.workerData;
const state: { station?: Station; settling?: Promise<Station>; attachments: number } = { attachments: 0 };

async function attach(): Promise<Station> {
  const heap = await attachHeap(setup.descriptor);
  const series = `${seriesOf(setup.series, threads.threadId)}${++state.attachments}.`;
  return { heap, writer: new Writer(heap, series) };
}

/** Lets a worker's messages to `parentPort`, which the pool emits as `message`, carry what a task's result can. */
function writeMessages(port: MessagePort, first: Station): void {
  const send = port.postMessage.bind(port) as (message: unknown, transfers?: unknown) => void;
  port.postMessage = (value: unknown, transfers?: unknown): void => {
    const { writer } = state.station ?? first;
    const message = writer.write(value, false);
    try {
      send(message, Array.isArray(transfers) ? transferable(transfers) : transfers);
    } catch (error) {
      writer.recall(message);
      throw error;
    }
  };
}

/** Attaches, gives the worker the `workerData` and the `parentPort` that the task's module expects, and loads it. */
async function settleIn(): Promise<Station> {
  const { data, ticket } = setup;
  const station = await attach();
  const { heap } = station;
  if (typeof ticket === 'object') throw new HeapError(ticket.code, ticket.message);
  const [workerData, instances] = assemble(heap, data, redeemAll(heap, ticket));
  lookClassesUpLate(heap, instances);
  Object.defineProperty(Piscina, 'workerData', { value: workerData });
  Object.assign(threads, { workerData });
  syncBuiltinESMExports();
  writeMessages(threads.parentPort as MessagePort, station);
  // A task that needs this module meets the failure again.
  station.handler = await Promise.resolve(handlerOf(setup)).catch(() => undefined);
  restoreClasses(heap, instances);
  return station;
}

/** An earlier try may have found the heap with as many threads as it takes, and an earlier task may have closed it. */
async function findStation(): Promise<Station> {
  state.settling =
    state.settling?.then((old) => (old.heap.poolSupport.hasLeft() ? attach() : old), settleIn) ?? settleIn();
  state.station = await state.settling;
  return state.station;
}

function replyWith(writer: Writer, result: unknown): unknown {
  const moved = unwrapMove(result);
  // If piscina's own message failed, that would end the worker.
  if (!moved?.transfers.length) return writer.write(moved ? moved.value : result, true);
  const message = writer.write(moved.value, false);
  return Piscina.move({
    [Piscina.transferableSymbol]: moved.transfers,
    [Piscina.valueSymbol]: message,
  } as never);
}

function drain(stream: NodeJS.WriteStream): Promise<unknown> {
  return new Promise((resolve) => stream.write('', resolve));
}

async function runTask(message: unknown): Promise<unknown> {
  let { station } = state;
  try {
    if (station === undefined || station.heap.poolSupport.hasLeft()) station = await findStation();
    const target = isLetter(message) ? message.target : undefined;
    const handler = (target ? undefined : station.handler) ?? (await handlerOf(target ?? setup));
    return replyWith(station.writer, await handler(read(station.heap, message), station.heap));
  } catch (thrown) {
    return (station?.writer ?? new Writer(undefined)).writeThrown(thrown);
  } finally {
    // The pool may be closed as soon as it has the reply. piscina does this only for a worker that blocks between tasks.
    if (process.stdout.writableLength > 0) await drain(process.stdout);
    if (process.stderr.writableLength > 0) await drain(process.stderr);
  }
}

/**
 * Resolves, with the function that piscina calls for each task, when the task's module is ready. It never rejects: piscina
 * would start no further worker, and later tasks would wait for ever. Each task is told of the failure instead.
 */
export async function startServing(): Promise<(message: unknown) => Promise<unknown>> {
  await findStation().catch(() => {});
  return runTask;
}
