/** The objects level of one heap on one thread: its parts, and how an operation enters the heap. */
import { CLOSING, HeapError, REQUEST } from '@slideheap/heap';
import type { RawMutator } from '@slideheap/mutator';
import { sleep } from '@slideheap/sync';
import { Anchors } from './anchors.js';
import { Importer } from './copy-in.js';
import { Exporter } from './copy-out.js';
import { type Draft, Flat, objectDrafterFor } from './draft.js';
import { facadeMakerFor } from './facades/index.js';
import { Handle, RELEASED } from './handle.js';
import { Handles } from './handles.js';
import { propertyReaderFor } from './properties.js';
import { Reaper } from './reaper.js';
import { Access, isHeapFull } from './stored/access.js';
import { Lists } from './stored/lists.js';
import { NOT_DECODED, Primitives } from './stored/primitives.js';
import { RawTypes } from './stored/raw-types.js';
import { Records } from './stored/records.js';
import { Shapes } from './stored/shapes.js';
import { Tables } from './stored/tables.js';
import { type ObjectKind, ROOT, ROOT_OBJECT } from './stored/types.js';

/** What the platform provides. */
export interface RealmHost {
  /** Runs JavaScript's own collector, now. */
  collectGarbage(): void;
  /** Calls `task` in a later turn of the event loop. */
  defer(task: () => void): void;
}

export class Realm {
  readonly access: Access;
  readonly primitives: Primitives;
  readonly shapes: Shapes;
  readonly tables: Tables;
  readonly records: Records;
  readonly lists: Lists;
  readonly rawTypes: RawTypes;
  readonly importer = new Importer(this);
  readonly draftObject = objectDrafterFor(this);
  readonly getProperty = propertyReaderFor(this);
  readonly anchors: Anchors;
  readonly handles: Handles;
  readonly reaper: Reaper;
  readonly root = new Handle(this, 'object', ROOT_OBJECT, undefined);
  private readonly words: Int32Array;
  /**
   * A glance is a read that does not enter the heap. It counts only if the thread's `STAMP` is the same before and
   * after, for then nothing that it read was freed. That takes loads in program order, and so x86.
   */
  readonly mayGlance: boolean;

  constructor(
    readonly m: RawMutator,
    host: RealmHost,
  ) {
    const access = new Access(m);
    this.access = access;
    this.words = m.words;
    this.mayGlance = !m.heap.strict;
    this.primitives = new Primitives(access);
    this.shapes = new Shapes(access);
    this.tables = new Tables(access, this.primitives);
    this.records = new Records(access, this.primitives, this.shapes, this.tables);
    this.lists = new Lists(access);
    this.rawTypes = new RawTypes(access);
    this.anchors = new Anchors(m);
    const createFacade = facadeMakerFor(this);
    this.handles = new Handles(this, this.anchors, createFacade, () =>
      host.defer(() => this.reaper.endTurn()),
    );
    this.reaper = new Reaper(this, this.handles, host.collectGarbage);
    this.root.isScoped = false;
    this.root.facade = createFacade(this.root);
  }

  isClosed(): boolean {
    return this.m.detached === true || (this.words[REQUEST] & CLOSING) !== 0;
  }

  /** Runs one operation inside the heap. It calls no user code, and changes nothing if it finds the heap full. */
  run<R>(operation: () => R): R;
  run<Argument, R>(operation: (argument: Argument) => R, argument: Argument): R;
  run<Argument, R>(operation: (argument?: Argument) => R, argument?: Argument): R {
    try {
      return this.m.perform(operation, argument);
    } catch (error) {
      return this.runAgain(error, operation, argument);
    }
  }

  /** The value of a slot that a glance has read since `stamp`, or `NOT_DECODED` if the thread must enter for it. */
  readonly peek = (slot: number, stamp: number): unknown => {
    const primitive = this.primitives.peek(slot);
    if (primitive === NOT_DECODED) return this.handles.obtainOutside(slot, stamp)?.facade ?? NOT_DECODED;
    return this.m.stamp() === stamp ? primitive : NOT_DECODED;
  };

  /** The value of a slot. A safepoint, which roots it. */
  decode(slot: number): unknown {
    const primitive = this.primitives.decode(slot);
    if (primitive !== NOT_DECODED) return primitive;
    if (slot === ROOT) return this.root.facade;
    return this.handles.obtain(slot, this.access.kindOf(slot) as ObjectKind).facade;
  }

  readonly create = (value: object): unknown => this.run(this.build, this.draftObject(value, 'value'));

  private readonly build = (drafted: Draft): unknown =>
    drafted instanceof Flat
      ? this.handles.obtainNew(this.importer.buildFlat(drafted), 'object').facade
      : this.decode(this.importer.build(drafted));

  release(handle: Handle): void {
    if (handle !== this.root) this.handles.release(handle);
  }

  /** Blocks without holding up the collector, even inside `mutate`. */
  sleep(at: number, value: number, ms: number): void {
    const wait = (): boolean => sleep(this.words, at, value, ms);
    if (this.m.inside) this.m.blocking(wait);
    else wait();
  }

  /** Refuses at once what could never fit. */
  checkFits(bytes: number): void {
    const { maxBytes } = this.access.heap;
    if (bytes > maxBytes)
      throw new HeapError(
        'ERR_HEAP_FULL',
        `A value of ${bytes} bytes does not fit in a heap of ${maxBytes}. Raise maxBytes.`,
      );
  }

  /** What `util.inspect` shows in the place of a shared value. */
  preview(
    handle: Handle,
    depth: number | null,
    { maxArrayLength }: { maxArrayLength?: number | null },
  ): unknown {
    if (this.isClosed()) return '[shared object of a closed heap]';
    if (handle.object === RELEASED) return '[released shared object]';
    const limits = { depth: (depth ?? Infinity) + 1, width: maxArrayLength ?? Infinity };
    return this.run(() => new Exporter(this, limits).copy(handle.slot()));
  }

  private runAgain<Argument, R>(error: unknown, operation: (argument: Argument) => R, argument: Argument): R {
    if (!isHeapFull(error)) throw error;
    if (!this.reaper.makeRoom()) throw this.blameHandles(error);
    try {
      return this.m.perform(operation, argument);
    } catch (again) {
      throw isHeapFull(again) ? this.blameHandles(again) : again;
    }
  }

  private blameHandles(error: HeapError): HeapError {
    const held = this.handles.strongCount;
    if (held > 0)
      error.message += ` This thread has ${held} handles that keep objects alive until it returns to its event loop: in a long loop, wrap each step in heap.scope.`;
    return error;
  }
}
