/** One thread's `Heap`. */
import { closedError, describe, HeapError, type HeapMemory, requireCollector } from '@slideheap/heap';
import type { Entrance, Mutator } from '@slideheap/mutator';
import { Objects, SETTLE } from '@slideheap/objects';
import { snapshotText } from '@slideheap/snapshot';
import type { AnyRoot, Heap, HeapDescriptor, HeapStats, StatsOptions, VerifyReport } from './api.js';
import { LEVEL_HOST } from './level-host.js';
import type { Lifeline } from './lifeline.js';
import { fileError } from './messages.js';
import { platform } from './platform.js';
import { StatsReader } from './stats.js';

export interface HeapParts {
  readonly memory: HeapMemory;
  readonly descriptor: HeapDescriptor;
  readonly entrance: Entrance;
  readonly lifeline: Lifeline;
  /** Ends the heap, or this thread's part in it. It is called once, possibly inside `mutate`. */
  end(): Promise<void>;
}

export class AttachedHeap<Root = AnyRoot> extends Objects<Root> implements Heap<Root> {
  readonly descriptor: HeapDescriptor;
  readonly #parts: HeapParts;
  readonly #stats: StatsReader;
  #closing: Promise<void> | undefined;

  constructor(parts: HeapParts) {
    super(parts.entrance, LEVEL_HOST);
    this.descriptor = parts.descriptor;
    this.#parts = parts;
    this.#stats = new StatsReader(parts.memory);
  }

  mutate<R>(body: (m: Mutator) => R): R {
    if (typeof body !== 'function')
      throw new HeapError('ERR_INVALID_ARGUMENT', `mutate takes a function, not ${describe(body)}.`);
    return this.#parts.entrance.mutate(body);
  }

  stats(options: StatsOptions = {}): HeapStats {
    return this.#stats.read(options);
  }

  async collect(): Promise<void> {
    this.#requireCollector();
    const settling = this[SETTLE]();
    if (settling) await settling;
    await this.#parts.lifeline.call('collect');
  }

  async verify(): Promise<VerifyReport> {
    this.#requireCollector();
    return this.#parts.lifeline.call('verify');
  }

  async writeSnapshot(file: string): Promise<void> {
    if (typeof file !== 'string' || file === '')
      throw new HeapError(
        'ERR_INVALID_ARGUMENT',
        `writeSnapshot takes the path of a file, not ${describe(file)}.`,
      );
    this.#requireCollector();
    const pieces = snapshotText(this.#parts.entrance, await this.#parts.lifeline.call('image'));
    await platform.writeFile(file, pieces).catch((error: unknown) => {
      throw fileError('snapshot', file, error);
    });
  }

  close(): Promise<void> {
    if (this.#closing) return this.#closing.catch(() => {});
    this.#parts.entrance.detach();
    this.#closing = this.#parts.end();
    return this.#closing;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #requireCollector(): void {
    if (this.#closing) throw closedError();
    requireCollector(this.#parts.memory);
  }
}
