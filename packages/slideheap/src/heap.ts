/** One thread's `Heap`. */
import {
  BLOCK_BYTES,
  BLOCK_FRONTIER,
  closedError,
  describe,
  HeapError,
  type HeapMemory,
  type NumberedImage,
  requireCollector,
  statusError,
} from '@slideheap/heap';
import type { Attachment, Entrance, Mutator, Ref } from '@slideheap/mutator';
import {
  CARRIAGE,
  FORGET,
  Objects,
  prototypeFor,
  REQUIRE_PLAIN,
  registrationOf,
  SETTLE,
  viewedBy,
  WITH_ADDRESS,
} from '@slideheap/objects';
import { platform } from '#platform';
import type {
  AnyRoot,
  FilePath,
  Heap,
  HeapDescriptor,
  HeapStats,
  MarkOptions,
  PoolSupport,
  StatsOptions,
  VerifyReport,
} from './api.js';
import { epitaphOf } from './descriptor.js';
import type { Lifeline } from './lifeline.js';
import { follow, setMark, traceOperation } from './marks.js';
import { savedFileAt } from './options.js';
import { readOrders } from './orders.js';
import { StatsReader } from './stats.js';

export interface HeapParts {
  readonly memory: HeapMemory;
  readonly descriptor: HeapDescriptor;
  readonly attachment: Attachment;
  readonly entrance: Entrance;
  readonly lifeline: Lifeline;
  /** Ends the heap, or this thread's part in it. It is called once, possibly inside `mutate`. */
  end(): Promise<void>;
}

export class AttachedHeap<Root = AnyRoot> extends Objects<Root> implements Heap<Root> {
  descriptor: HeapDescriptor;
  /** Dropped once the heap is closed, for they hold its buffer. */
  #parts: HeapParts | undefined;
  readonly #stats: StatsReader;
  #closing: Promise<void> | undefined;
  #poolSupport: PoolSupport | undefined;
  /** Settles when the last snapshot or saved heap is written, or has failed. */
  #lastFile = Promise.resolve();
  /** The saves that have been asked for and have not ended. `close` waits for them. */
  #saves = 0;
  /** The ids of the objects in snapshots, in case the collector dies. */
  #idTable: SharedArrayBuffer | undefined;

  constructor(parts: HeapParts) {
    super(parts.entrance, platform.level, readOrders(parts.memory).algorithm.headroom);
    this.descriptor = parts.descriptor;
    this.#parts = parts;
    this.#stats = new StatsReader(parts.memory);
    parts.lifeline.onReport = (report) => platform.publish?.({ ...report, heap: this });
  }

  mutate<R>(body: (m: Mutator) => R): R {
    if (typeof body !== 'function')
      throw new HeapError('ERR_INVALID_ARGUMENT', `mutate takes a function, not ${describe(body)}.`);
    if (this.#parts === undefined) throw closedError();
    this[REQUIRE_PLAIN]('mutate');
    return this.#parts.entrance.mutate(body);
  }

  stats(options: StatsOptions = {}): HeapStats {
    return this.#stats.read(options);
  }

  mark(name: string, options: MarkOptions = {}): void {
    setMark(this.#openParts(), name, options);
  }

  traceOperation(name: string, ms: number): void {
    traceOperation(this.#openParts(), name, ms);
  }

  follow(object: object | Ref, label: string): void {
    const parts = this.#openParts();
    this[WITH_ADDRESS](object, 'follow', (address) => follow(parts, address, label));
  }

  async collect(): Promise<void> {
    const { lifeline } = this.#requireCollector();
    const settling = this[SETTLE]();
    if (settling) await settling;
    await lifeline.call('collect');
  }

  async verify(): Promise<VerifyReport> {
    return this.#requireCollector().lifeline.call('verify');
  }

  async writeSnapshot(file: string): Promise<void> {
    if (typeof file !== 'string' || file === '')
      throw new HeapError(
        'ERR_INVALID_ARGUMENT',
        `writeSnapshot takes the path of a file, not ${describe(file)}.`,
      );
    return this.#inTurn(() => this.#writeSnapshot(file));
  }

  async save(file: FilePath): Promise<void> {
    const { files, path } = savedFileAt('save', file);
    // The copy is read by the types of the objects level, so the heap must know them.
    void this.root;
    const { memory, lifeline } = this.#requireCollector();
    const takeCopy = (): Promise<object> => lifeline.call('copy', undefined, memory.binary.buffer);
    this.#saves++;
    try {
      await this.#inTurn(() => {
        const blocks = memory.words[BLOCK_FRONTIER] + memory.hasBytes.reduce((sum, flag) => sum + flag, 0);
        return files.save({ path, usedBytes: blocks * BLOCK_BYTES, takeCopy });
      });
    } finally {
      this.#saves--;
    }
  }

  /** Files are written one after another, so that a thread never has two copies of the heap. */
  #inTurn(write: () => Promise<void>): Promise<void> {
    this.#requireCollector();
    const written = this.#lastFile.then(write);
    this.#lastFile = written.catch(() => {});
    return written;
  }

  #writeSnapshot(path: string): Promise<void> {
    const { memory, lifeline } = this.#requireCollector();
    const takeImage = async (): Promise<NumberedImage> => {
      const image = await lifeline.call('image', undefined, this.#idTable);
      this.#idTable = image.idTable;
      return image;
    };
    const usedBytes = memory.words[BLOCK_FRONTIER] * BLOCK_BYTES;
    return platform.writeSnapshot({ path, usedBytes, objects: this.stats().liveObjects, takeImage });
  }

  close(): Promise<void> {
    if (this.#closing) return this.#closing.catch(() => {});
    const parts = this.#parts as HeapParts;
    parts.entrance.detach();
    const ending = this.#saves > 0 ? this.#lastFile.then(() => parts.end()) : parts.end();
    this.#closing = ending.finally(() => this.#forget(parts.memory));
    return this.#closing;
  }

  get poolSupport(): PoolSupport {
    this.#poolSupport ??= {
      ...this[CARRIAGE](),
      hasLeft: () => this.#closing !== undefined,
      viewedBy,
      classOf: (instance) => registrationOf(instance)?.type,
      prototypeOf: (type) => prototypeFor(type as Parameters<typeof prototypeFor>[0]),
    };
    return this.#poolSupport;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** While the heap itself goes on, its descriptor and its statistics stay of use, and those two keep the buffer. */
  #forget(memory: HeapMemory): void {
    const ending = statusError(memory);
    this.#parts = undefined;
    this.#idTable = undefined;
    this[FORGET]();
    if (ending) {
      this.descriptor = epitaphOf(ending);
      this.#stats.freeze();
    }
    platform.releaseSoon?.(memory.buffer, memory.words[BLOCK_FRONTIER] * BLOCK_BYTES);
  }

  /** A thread that has begun to close may have given its slot to another. */
  #openParts(): HeapParts {
    if (this.#closing || this.#parts === undefined) throw closedError();
    return this.#parts;
  }

  #requireCollector(): HeapParts {
    const parts = this.#openParts();
    requireCollector(parts.memory);
    return parts;
  }
}
