/**
 * What the heap should hold, in plain JavaScript. Threads cannot share such objects, so each keeps a copy,
 * and replays a shared journal of changes into it.
 */
import { ACTORS } from './job.js';

/** A model object's number. 0 is null, and a negative value is a tagged integer. */
export type Id = number;
export const NONE = 0;
/** The object whose slots are the globals. */
export const GLOBALS_ID = 1;

export const KINDS = ['node', 'leaf', 'array', 'large array', 'ballast', 'globals'] as const;
export type Kind = (typeof KINDS)[number];

export interface ModelObject {
  readonly address: number;
  readonly kind: Kind;
  readonly slots: Map<number, Id>;
  /** The actor that holds its lock, `ORPHANED` if that one is gone, or else 0. */
  lockOwner: number;
}
export const ORPHANED = -1;

interface Holdings {
  /** References in local variables, which are good until the next safepoint. */
  locals: Id[];
  roots: Id[];
  handles: Id[];
}

const CHANGES = [
  'create',
  'store',
  'see',
  'forget',
  'root',
  'unroot',
  'hold',
  'release',
  'lock',
  'glimpse',
  'leave',
] as const;
type Change = (typeof CHANGES)[number];
const RECORD_WORDS = 5;
export const JOURNAL_BYTES = 1 << 20;

export class Model {
  private readonly objects = new Map<Id, ModelObject>();
  private readonly holdings: Holdings[] = Array.from({ length: ACTORS }, () => ({
    locals: [],
    roots: [],
    handles: [],
  }));
  /** By actor: what it has read outside the heap and is about to root. The collector may free that, or keep it. */
  private readonly glimpses: Id[] = Array(ACTORS).fill(NONE);
  /** The number of records, then the records. */
  private readonly journal: Int32Array;
  private replayed = 0;

  constructor(buffer: SharedArrayBuffer) {
    this.journal = new Int32Array(buffer);
    this.objects.set(GLOBALS_ID, { address: 0, kind: 'globals', slots: new Map(), lockOwner: 0 });
  }

  record(change: Change, actor: number, first = 0, second = 0, third = 0): void {
    const { journal } = this;
    journal.set([CHANGES.indexOf(change), actor, first, second, third], 1 + journal[0]++ * RECORD_WORDS);
  }

  all(): ReadonlyMap<Id, ModelObject> {
    for (; this.replayed < this.journal[0]; this.replayed++) {
      const at = 1 + this.replayed * RECORD_WORDS;
      const [change, actor, first, second, third] = this.journal.subarray(at, at + RECORD_WORDS);
      this.apply(CHANGES[change], actor, first, second, third);
    }
    return this.objects;
  }

  get(id: Id): ModelObject {
    return this.all().get(id) as ModelObject;
  }

  of(actor: number): Readonly<Holdings> {
    this.all();
    return this.holdings[actor];
  }

  /** What a slot that holds `id` holds in the heap. */
  valueOf(id: Id): number {
    return id > NONE ? this.get(id).address : id;
  }

  /** From the globals, and from what the threads hold unless `onlyShared` is set. */
  reachable(onlyShared = false): Set<Id> {
    this.all();
    const held = onlyShared ? [] : this.holdings.flatMap((holdings) => Object.values(holdings).flat());
    return this.reachableFrom([GLOBALS_ID, ...held]);
  }

  glimpsed(): Set<Id> {
    this.all();
    return this.reachableFrom(this.glimpses);
  }

  private reachableFrom(starts: readonly Id[]): Set<Id> {
    const found = new Set(starts);
    for (const id of found) {
      if (id <= NONE) found.delete(id);
      else for (const child of this.get(id).slots.values()) if (child > NONE) found.add(child);
    }
    return found;
  }

  private apply(change: Change, actor: number, first: number, second: number, third: number): void {
    const { objects } = this;
    const held = this.holdings[actor];
    const object = objects.get(first) as ModelObject;
    if (change === 'create')
      objects.set(objects.size + 1, { address: first, kind: KINDS[second], slots: new Map(), lockOwner: 0 });
    else if (change === 'store') object.slots.set(second, third);
    else if (change === 'see') held.locals.push(first);
    else if (change === 'forget') held.locals = [];
    else if (change === 'root') held.roots.push(first);
    else if (change === 'unroot') held.roots.pop();
    else if (change === 'hold') held.handles.push(first);
    else if (change === 'release') held.handles.shift();
    else if (change === 'lock') object.lockOwner = second;
    else if (change === 'glimpse') this.glimpses[actor] = first;
    else {
      this.glimpses[actor] = NONE;
      this.holdings[actor] = { locals: [], roots: [], handles: [] };
      for (const locked of objects.values()) if (locked.lockOwner === actor) locked.lockOwner = ORPHANED;
    }
  }
}
