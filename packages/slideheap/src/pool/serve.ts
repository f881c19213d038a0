/** What a worker of `createPool` does with each task. */
import { pathToFileURL } from 'node:url';
import { Piscina } from 'piscina';
import { attachHeap, type Heap } from 'slideheap';
import { pack, type TaskMessage, type TaskReply, unpack, unwrapMove } from './parcel.js';

type Handler = (task: unknown, heap: Heap) => unknown;

/** A method that the library keeps for this module: a scope that lasts until a promise settles. */
const RUN_TASK = Symbol.for('slideheap.runTask');
type TaskRunner = { [RUN_TASK]<R>(task: () => Promise<R>): Promise<R> };

const handlers = new Map<string, Handler>();

async function loadHandler({ filename, name }: TaskMessage): Promise<Handler> {
  const module = await import(filename.startsWith('file:') ? filename : pathToFileURL(filename).href);
  // The exports of a CommonJS module are its default export.
  const handler = [await module[name], await module.default?.[name]].find(
    (found) => typeof found === 'function',
  );
  if (!handler) throw new Error(`${filename} exports no function named ${JSON.stringify(name)}.`);
  return handler;
}

async function runTask(message: TaskMessage): Promise<unknown> {
  const key = `${message.name}\n${message.filename}`;
  const heap = await attachHeap(message.descriptor);
  const handler = handlers.get(key) ?? (await loadHandler(message));
  handlers.set(key, handler);
  return (heap as Heap & TaskRunner)[RUN_TASK](async () => {
    const envelope = heap.redeem<Record<'task' | 'result', object[]>>(message.ticket);
    const { value, transfers } = unwrapMove(await handler(unpack(message.parcel, envelope.task), heap));
    const { parcel, shared } = pack(value);
    if (shared.length > 0) envelope.result = shared;
    return transfers
      ? Piscina.move({ [Piscina.transferableSymbol]: transfers, [Piscina.valueSymbol]: parcel } as never)
      : parcel;
  });
}

export function serveTask(message: TaskMessage): Promise<unknown> {
  return runTask(message).catch((error: NodeJS.ErrnoException): TaskReply => {
    if (error instanceof Error && typeof error.code === 'string') return { error, code: error.code };
    throw error;
  });
}
