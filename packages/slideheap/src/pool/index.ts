/** `slideheap/piscina`: a pool whose tasks take and return shared objects. */
import { fileURLToPath } from 'node:url';
import { Piscina } from 'piscina';
import type { Heap } from 'slideheap';
import { pack, type TaskMessage, type TaskReply, unpack, unwrapMove } from './parcel.js';

/** The options of piscina's own constructor. */
type PiscinaOptions = NonNullable<ConstructorParameters<typeof Piscina>[0]>;
type RunOptions = NonNullable<Parameters<Piscina['run']>[1]>;

/** The options of `createPool`, which include all of piscina's. */
export interface PoolOptions extends Omit<PiscinaOptions, 'filename'> {
  /** The module whose export is the task: `(task, heap) => result`. An absolute path, or a file URL. */
  readonly filename: string | URL;
}

const WORKER = fileURLToPath(new URL('./pool-worker.js', import.meta.url));

function invalid(message: string): Error {
  return Object.assign(new TypeError(message), { code: 'ERR_INVALID_ARGUMENT' });
}

class HeapPool extends Piscina {
  readonly #heap: Heap<object>;
  readonly #task: Pick<TaskMessage, 'filename' | 'name'>;

  constructor(heap: Heap<object>, { filename, name = 'default', ...options }: PoolOptions) {
    // An idle worker that blocks its event loop would never let go of the handles that it has kept.
    super({ atomics: 'disabled', ...options, filename: WORKER });
    this.#heap = heap;
    this.#task = { filename: String(filename), name };
  }

  /**
   * This thread owns the one array in which shared objects travel both ways. So whenever the worker is stopped,
   * and whichever message is dropped, nothing is left that only the worker could have released.
   */
  override async run(task: unknown, { filename, name, ...options }: RunOptions = {}): Promise<unknown> {
    const heap = this.#heap;
    const { value: plain, transfers = [] } = unwrapMove(task);
    const transferList = [options.transferList ?? [], transfers].flat() as RunOptions['transferList'];
    const { parcel, shared } = pack(plain);
    const envelope = heap.keep(heap.create({ task: shared, result: [] as object[] }));
    let ticket: string | undefined;
    try {
      ticket = heap.ticket(envelope);
      const message: TaskMessage = {
        descriptor: heap.descriptor,
        ticket,
        parcel,
        filename: filename ?? this.#task.filename,
        name: name ?? this.#task.name,
      };
      const result: TaskReply = await super.run(withQueueOptions(message, task), {
        ...options,
        transferList,
      });
      if ('error' in result) throw Object.assign(result.error, { code: result.code });
      if (result.blanks.length === 0) return result.value;
      const returned = envelope.result;
      const value = unpack(result, returned);
      heap.release(returned);
      return value;
    } finally {
      discard(heap, ticket);
      heap.release(envelope);
    }
  }
}

function withQueueOptions(message: TaskMessage, task: unknown): TaskMessage {
  const key = Piscina.queueOptionsSymbol;
  return typeof task === 'object' && task !== null && key in task
    ? Object.assign(message, { [key]: Reflect.get(task, key) })
    : message;
}

function discard(heap: Heap<object>, ticket: string | undefined): void {
  try {
    if (ticket !== undefined) heap.redeem(ticket);
  } catch (error) {
    // Usually the worker has redeemed it. And a closed heap holds nothing.
    const { code } = error as { code?: string };
    if (code !== 'ERR_BAD_TICKET' && code !== 'ERR_HEAP_CLOSED') throw error;
  }
}

/** Makes a piscina pool for `heap`. Each worker attaches before its first task. */
// biome-ignore lint/suspicious/noExplicitAny: piscina's own defaults
export function createPool<Task = any, Result = any>(
  heap: Heap<object>,
  options: PoolOptions,
): Piscina<Task, Result> {
  if (typeof heap?.ticket !== 'function') throw invalid('createPool takes a heap first. Await createHeap.');
  const filename: unknown = options?.filename;
  if (typeof filename !== 'string' && typeof (filename as URL | undefined)?.href !== 'string')
    throw invalid('createPool needs the option filename: the module that exports the task.');
  return new HeapPool(heap, options) as Piscina<Task, Result>;
}
