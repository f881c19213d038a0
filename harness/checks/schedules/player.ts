/**
 * Does each operation on the heap and on the model. No yield point lies between the moment at which an operation
 * takes effect and its return, so the two change together.
 */
import {
  type ArrayOf,
  arrayOf,
  createAnchors,
  globalSlot,
  type Handle,
  type Mutator,
  type RawMutator,
  type Ref,
  struct,
  type Value,
} from '@slideheap/mutator';
import { GLOBALS_ID, type Id, KINDS, type Kind, type Model, NONE, ORPHANED } from './model.js';
import { step } from './scheduling.js';

const Node = struct('Node', { first: 'any', second: 'any', guard: 'lock' });
const Leaf = struct('Leaf', { weight: 'float64' });
const Slots = arrayOf('any');
const Bytes = arrayOf('uint8');
const FIELDS = [Node.first, Node.second];
const GLOBALS = ['a', 'b', 'c', 'ballast'].map((name) => globalSlot(name, 'any'));

export const BALLAST_GLOBAL = 3;
const LENGTHS = { array: 130, 'large array': 4200 };

/** The slots that programs use. Those of an array lie on both sides of the edge of a slice. */
export const SLOTS_OF: Record<Kind, readonly number[]> = {
  globals: [0, 1, 2],
  node: [0, 1],
  array: [127, 128],
  'large array': [0, 4199],
  leaf: [],
  ballast: [],
};

export class Player {
  constructor(
    private readonly m: Mutator,
    readonly model: Model,
    readonly actor: number,
    /** They outlive one `mutate`. */
    private readonly handles: Handle[],
  ) {}

  node(first: Id = NONE, second: Id = NONE): Id {
    const values = { first: this.value(first), second: this.value(second) };
    this.keepOnly(first, second);
    const id = this.created(Node.new(this.m, values), 'node');
    this.model.record('store', this.actor, id, 0, first);
    this.model.record('store', this.actor, id, 1, second);
    return id;
  }

  leaf(): Id {
    this.keepOnly();
    return this.created(Leaf.new(this.m), 'leaf');
  }

  array(kind: keyof typeof LENGTHS = 'array'): Id {
    this.keepOnly();
    return this.created(Slots.new(this.m, LENGTHS[kind]), kind);
  }

  ballast(bytes: number): Id {
    this.keepOnly();
    return this.created(Bytes.new(this.m, bytes), 'ballast');
  }

  load(id: Id, slot: number): Id {
    const { m } = this;
    const found = this.bySlot(id, {
      globals: () => m.loadGlobal(GLOBALS[slot]),
      node: (node) => m.load(node, FIELDS[slot]),
      array: (array) => m.loadAt(array, slot),
    });
    const expected = this.model.get(id).slots.get(slot) ?? NONE;
    if (found !== this.value(expected))
      throw new Error(`slot ${slot} of object ${id} holds ${found}, not ${this.value(expected)}`);
    this.model.record('see', this.actor, expected);
    return expected;
  }

  store(id: Id, slot: number, target: Id): void {
    const { m } = this;
    const value = this.value(target);
    this.bySlot(id, {
      globals: () => m.storeGlobal(GLOBALS[slot], value),
      node: (node) => m.store(node, FIELDS[slot], value),
      array: (array) => m.storeAt(array, slot, value),
    });
    this.model.record('store', this.actor, id, slot, target);
  }

  swap(id: Id, slot: number, expected: Id, target: Id): void {
    const { m } = this;
    const [before, after] = [this.value(expected), this.value(target)];
    const swapped = this.bySlot(id, {
      globals: () => m.compareAndSwapGlobal(GLOBALS[slot], before, after),
      node: (node) => m.compareAndSwap(node, FIELDS[slot], before, after),
      array: (array) => m.compareAndSwapAt(array, slot, before, after),
    });
    if (swapped !== ((this.model.get(id).slots.get(slot) ?? NONE) === expected))
      throw new Error(`a swap in slot ${slot} of object ${id} returned ${swapped}`);
    if (swapped) this.model.record('store', this.actor, id, slot, target);
  }

  /** Copies one slot of an array to another. No other player may change the first meanwhile. */
  copy(id: Id, from: number, to: number): void {
    const array = this.value(id) as Ref<ArrayOf<Value>>;
    this.m.copy(array, from, array, to, 1);
    this.model.record('store', this.actor, id, to, this.model.get(id).slots.get(from) ?? NONE);
  }

  global(slot: number): Id {
    return this.load(GLOBALS_ID, slot);
  }

  setGlobal(slot: number, target: Id): void {
    this.store(GLOBALS_ID, slot, target);
  }

  root(id: Id): Id {
    this.m.root(this.value(id));
    this.model.record('root', this.actor, id);
    return id;
  }

  /**
   * Reads a global without entering, as the objects level does, and anchors it if that is still safe. The anchor holds it
   * through some yield points, and then a root takes over.
   */
  glance(slot: number): void {
    const { model, actor } = this;
    const m = this.m as unknown as RawMutator;
    const anchors = createAnchors(m);
    const at = anchors.takeChunk();
    let held: Id = NONE;
    this.blocking(() => {
      step('glance: outside');
      const stamp = m.stamp();
      const id = model.get(GLOBALS_ID).slots.get(slot) ?? NONE;
      model.record('glimpse', actor, id);
      if (id > NONE && anchors.holdFromOutside(at, this.value(id), stamp)) held = id;
      model.record('root', actor, held);
      model.record('glimpse', actor, NONE);
      step('glance: done');
    });
    this.m.root(this.value(held));
    anchors.freeChunk(at);
  }

  /** The newest root. */
  top(): Id {
    return this.model.of(this.actor).roots.at(-1) ?? NONE;
  }

  unroot(): void {
    this.model.record('see', this.actor, this.top());
    this.model.record('unroot', this.actor);
    this.m.unroot();
  }

  hold(id: Id): void {
    this.keepOnly(id);
    this.handles.push(this.m.hold(this.value(id) as Ref));
    this.model.record('hold', this.actor, id);
  }

  /** Releases the oldest handle. */
  release(): void {
    this.model.record('release', this.actor);
    this.handles.shift()?.release();
  }

  safepoint(): void {
    this.keepOnly();
    this.m.safepoint();
  }

  blocking(body: () => void): void {
    this.keepOnly();
    this.m.blocking(body);
  }

  /** Returns what `m.lock` did. */
  lock(id: Id): string {
    this.keepOnly(id);
    const outcome = this.m.lock(this.value(id) as Ref<'Node'>, Node.guard);
    const owner = this.model.get(id).lockOwner;
    if (owner > 0) throw new Error(`two threads hold the lock of object ${id}`);
    if (owner === ORPHANED && outcome !== 'owner-died')
      throw new Error(`nobody was told that the owner of object ${id} died`);
    this.model.record('lock', this.actor, id, this.actor);
    return outcome;
  }

  unlock(id: Id): void {
    this.model.record('lock', this.actor, id, 0);
    this.m.unlock(this.value(id) as Ref<'Node'>, Node.guard);
  }

  /** Comes before each safepoint, which ends the local variables except for the call's own arguments. */
  keepOnly(...ids: Id[]): void {
    this.model.record('forget', this.actor);
    for (const id of ids) this.model.record('see', this.actor, id);
  }

  private value(id: Id): Value {
    return this.model.valueOf(id) as Value;
  }

  private created(address: number, kind: Kind): Id {
    this.model.record('create', this.actor, address, KINDS.indexOf(kind));
    const id = this.model.all().size;
    this.model.record('see', this.actor, id);
    return id;
  }

  private bySlot<R>(
    id: Id,
    ways: { globals(): R; node(node: Ref<'Node'>): R; array(array: Ref<ArrayOf<Value>>): R },
  ): R {
    const { kind, address } = this.model.get(id);
    if (kind === 'globals') return ways.globals();
    return kind === 'node' ? ways.node(address as Ref<'Node'>) : ways.array(address as Ref<ArrayOf<Value>>);
  }
}
