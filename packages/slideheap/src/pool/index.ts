/** `slideheap/piscina`: a pool whose tasks take and return shared objects. */
import { fileURLToPath } from 'node:url';
import { Piscina } from 'piscina';
import type { Heap } from 'slideheap';
import { asLetter, read, unlessClosed, Writer } from './letters.js';
import { movesOf, transferable } from './moves.js';
import { isLetter, type Letter, type Target } from './protocol.js';
import { Supplies } from './supplies.js';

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

/** piscina would end a spare worker as soon as it is idle. Each start attaches to the heap, and each end costs a collection. */
const IDLE_TIMEOUT_MS = 60_000;

const NO_OPTIONS: RunOptions = {};

const unwrapMove = movesOf(Piscina);

class HeapPool extends Piscina {
  readonly #heap: Heap<object>;
  readonly #given: Target & Pick<PoolOptions, 'workerData' | 'loadBalancer'>;
  readonly #supplies: Supplies;
  readonly #writer: Writer;
  /** The target of the task that the balancer is about to see. */
  readonly #balanced: { target?: Target };

  constructor(
    heap: Heap<object>,
    {
      filename,
      name,
      workerData,
      loadBalancer,
      idleTimeout = IDLE_TIMEOUT_MS,
      atomics = 'disabled',
      ...options
    }: PoolOptions,
  ) {
    const target = { filename: String(filename), name: name ?? 'default' };
    const supplies = new Supplies(heap, workerData);
    const balanced: { target?: Target } = {};
    super({
      ...options,
      // By default an idle worker does not block its event loop, which must run timers and let go of dead handles.
      atomics,
      idleTimeout,
      filename: WORKER,
      workerData: supplies.setupFor(target),
      loadBalancer:
        loadBalancer &&
        ((task, workers) => loadBalancer({ ...task, ...asPiscinaShows(balanced.target ?? target) }, workers)),
    });
    supplies.listWorkers = () => this.threads;
    this.#heap = heap;
    this.#given = { ...target, workerData, loadBalancer };
    this.#supplies = supplies;
    this.#writer = new Writer(heap);
    this.#balanced = balanced;
  }

  /** Shows what the user gave, where piscina was given something else. */
  override get options(): Piscina['options'] {
    return new Proxy(super.options, {
      get: (options, key) => Reflect.get(Object.hasOwn(this.#given, key) ? this.#given : options, key),
    });
  }

  override async run(task: unknown, options: RunOptions = NO_OPTIONS): Promise<unknown> {
    const { filename, name, signal, transferList } = options;
    const moved = unwrapMove(task);
    const given = this.#given;
    const target =
      filename == null && name == null
        ? undefined
        : { filename: String(filename ?? given.filename), name: name ?? given.name };
    const transfers =
      moved || transferList ? [...transferable(transferList ?? []), ...(moved?.transfers ?? [])] : undefined;
    const value = moved ? moved.value : task;
    let message = this.#writer.write(value, false);
    if (message !== value || target || given.loadBalancer)
      message = this.#address(asLetter(message), target, value);
    let reply: unknown;
    try {
      reply = await super.run(
        message,
        signal || transfers ? ({ signal, transferList: transfers } as RunOptions) : undefined,
      );
    } finally {
      this.#writer.recall(message);
    }
    const outcome = read(this.#heap, reply);
    if (isLetter(reply) && reply.isThrown) throw outcome;
    return outcome;
  }

  /** piscina reads a task's options for the queue each time, just before it calls the balancer. That tells which task is next. */
  #address(letter: Letter, target: Target | undefined, task: unknown): Letter {
    const key = Piscina.queueOptionsSymbol;
    const queueOptions = (task as Record<symbol, unknown> | null | undefined)?.[key];
    if (target) letter.target = target;
    if (queueOptions === undefined && !this.#given.loadBalancer) return letter;
    const get = (): unknown => {
      this.#balanced.target = target;
      return queueOptions;
    };
    return Object.defineProperty(letter, key, { get });
  }

  override emit(event: string | symbol, ...values: unknown[]): boolean {
    if (event !== 'message' || !isLetter(values[0])) return super.emit(event, ...values);
    const opened = unlessClosed(() => [read(this.#heap, values[0])]);
    return opened !== undefined && super.emit(event, ...opened);
  }

  override destroy(): Promise<void> {
    return super.destroy().finally(() => this.#supplies.release());
  }

  override close(options?: Parameters<Piscina['close']>[0]): Promise<void> {
    return super.close(options).finally(() => this.#supplies.release());
  }
}

function asPiscinaShows({ filename, name }: Target): Target {
  return { filename: filename.startsWith('file:') ? fileURLToPath(filename) : filename, name };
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
