/** `slideheap/piscina`: a pool whose tasks take and return shared objects. */
import { fileURLToPath } from 'node:url';
import { Piscina } from 'piscina';
import type { Heap } from 'slideheap';
import { transferable, unwrapMove } from './moves.js';
import { pack, unpack } from './parcel.js';
import type { Envelope, Post, Target, TaskMessage, TaskReply } from './protocol.js';
import { Supplies } from './supplies.js';
import { discard } from './tickets.js';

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
  readonly #given: Target & Pick<PoolOptions, 'workerData'>;
  readonly #supplies: Supplies;

  constructor(heap: Heap<object>, { filename, name, workerData, ...options }: PoolOptions) {
    const target = { filename: String(filename), name: name ?? 'default' };
    const supplies = new Supplies(heap, workerData);
    // An idle worker that blocks its event loop would never let go of the handles that it has kept.
    super({ atomics: 'disabled', ...options, filename: WORKER, workerData: supplies.outfit(target) });
    supplies.listWorkers = () => this.threads;
    this.#heap = heap;
    this.#given = { ...target, workerData };
    this.#supplies = supplies;
  }

  /** Shows what the user gave, where piscina was given something else. */
  override get options(): Piscina['options'] {
    return new Proxy(super.options, {
      get: (options, key) => Reflect.get(Object.hasOwn(this.#given, key) ? this.#given : options, key),
    });
  }

  override async run(task: unknown, { filename, name, ...options }: RunOptions = {}): Promise<unknown> {
    const heap = this.#heap;
    const { value, transfers } = unwrapMove(Piscina, task);
    const transferList = [
      ...transferable(options.transferList ?? []),
      ...transfers,
    ] as RunOptions['transferList'];
    const { parcel, shared } = pack(heap, value);
    const envelope = heap.keep(heap.create<Envelope>({ task: shared, result: [] }));
    let ticket: string | undefined;
    try {
      ticket = heap.ticket(envelope);
      const message: TaskMessage = {
        ticket,
        parcel,
        filename: String(filename ?? this.#given.filename),
        name: name ?? this.#given.name,
      };
      const reply: TaskReply = await super.run(withQueueOptions(message, task), { ...options, transferList });
      const returned = reply.parcel.blanks.length > 0 ? envelope.result : undefined;
      const outcome = unpack(heap, reply.parcel, returned ?? []);
      if (returned) heap.release(returned);
      if (reply.isThrown) throw outcome;
      return outcome;
    } finally {
      if (ticket !== undefined) discard(heap, ticket);
      heap.release(envelope);
    }
  }

  override emit(event: string | symbol, ...values: unknown[]): boolean {
    const post = event === 'message' ? (values[0] as Post | null | undefined) : undefined;
    if (post?.slideheapWorker === undefined) return super.emit(event, ...values);
    const opened = this.#supplies.receive(post);
    return opened.length > 0 && super.emit(event, ...opened);
  }

  override destroy(): Promise<void> {
    return super.destroy().finally(() => this.#supplies.release());
  }

  override close(options?: Parameters<Piscina['close']>[0]): Promise<void> {
    return super.close(options).finally(() => this.#supplies.release());
  }
}

function withQueueOptions(message: TaskMessage, task: unknown): TaskMessage {
  const key = Piscina.queueOptionsSymbol;
  return typeof task === 'object' && task !== null && key in task
    ? Object.assign(message, { [key]: Reflect.get(task, key) })
    : message;
}

/**
 * Makes a piscina pool for `heap`. Each worker attaches to the heap and loads the task's module as it starts.
 * Shared objects may stand anywhere in a task's argument, its result, what it throws, `workerData` and a worker's messages.
 */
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
