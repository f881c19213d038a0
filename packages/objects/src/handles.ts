/**
 * A thread's handles, at most one for each object, so that one object is `===` to itself.
 *
 * A scoped handle is released when its scope ends. Any other is held strongly until the event loop turns, as a
 * `WeakRef` would hold it anyway. It then becomes weak, and is released once JavaScript has collected it.
 */
import { HeapError, isReference } from '@slideheap/heap';
import type { Anchors } from './anchors.js';
import { type Anchor, Handle, RELEASED } from './handle.js';
import { HandleIndex } from './handle-index.js';
import type { Realm } from './realm.js';
import { Scopes } from './scopes.js';
import type { ObjectKind } from './stored/types.js';

/** Each takes some 170 bytes of JavaScript's own heap, which must not be the first to run out. */
const MAX_STRONG_HANDLES = 2 ** 23;

interface WeakHandle {
  readonly object: number;
  readonly anchor: Anchor;
  readonly ref: WeakRef<Handle>;
}

function tooManyHandles(): HeapError {
  return new HeapError(
    'ERR_TOO_MANY_HANDLES',
    `This thread holds ${MAX_STRONG_HANDLES} shared objects at once. Wrap the body of the loop in heap.scope, which releases them as it goes.`,
  );
}

export class Handles {
  readonly scopes: Scopes;
  private readonly strong = new HandleIndex();
  private readonly weak = new Map<number, WeakHandle>();
  private readonly registry = new FinalizationRegistry<WeakHandle>((entry) => this.bury([entry]));
  private readonly caches = new Set<{ forget(): void }>();
  /** The unscoped handles that were first obtained in the running task, if there is one. */
  private task: { readonly strong: Set<Handle>; readonly weak: Set<WeakHandle> } | undefined;
  private isTurnOpen = false;

  constructor(
    private readonly realm: Realm,
    private readonly anchors: Anchors,
    private readonly createFacade: (handle: Handle) => object,
    /** Called with the first unscoped handle of a turn. It must have `weaken` called at the turn's end. */
    private readonly onTurn: () => void,
  ) {
    this.scopes = new Scopes(this, anchors);
  }

  get strongCount(): number {
    return this.strong.size;
  }

  get weakCount(): number {
    return this.weak.size;
  }

  /** A safepoint, which roots `object`. */
  readonly obtain = (object: number, kind: ObjectKind): Handle => {
    const known = this.strong.get(object);
    if (known !== undefined) return known;
    const entry = this.weak.size > 0 ? this.weak.get(object) : undefined;
    return entry === undefined ? this.obtainNew(object, kind) : this.revive(entry, kind);
  };

  /** The same for an object that has no handle. */
  readonly obtainNew = (object: number, kind: ObjectKind): Handle => {
    this.requireRoom();
    return this.admit(object, kind, this.anchors.cast(object, this.scopes.isOpen));
  };

  /**
   * The same for a slot that a glance has read since `stamp`, and so may be nonsense. It gives nothing if the thread
   * must enter.
   */
  readonly obtainOutside = (object: number, stamp: number): Handle | undefined => {
    const { m, access } = this.realm;
    const known = this.strong.get(object);
    if (known !== undefined) return m.stamp() === stamp ? known : undefined;
    if (!isReference(object)) return undefined;
    const kind = access.kindOf(object);
    // The facades of some other kinds read the heap as they are made.
    if (kind !== 'object' && kind !== 'array' && kind !== 'map') return undefined;
    const entry = this.weak.size > 0 ? this.weak.get(object) : undefined;
    if (entry !== undefined) return m.stamp() === stamp ? this.revive(entry, kind) : undefined;
    if (this.strong.size >= MAX_STRONG_HANDLES) return undefined;
    const anchor = this.anchors.castOutside(object, this.scopes.isOpen, stamp);
    return anchor === 0 ? undefined : this.admit(object, kind, anchor);
  };

  /** Takes a handle out of its scope, and out of the running task. */
  keep(handle: Handle): void {
    this.adopt(handle);
    this.task?.strong.delete(handle);
    this.task?.weak.delete(this.weak.get(handle.object) as WeakHandle);
  }

  adopt(handle: Handle): void {
    handle.isScoped = false;
    this.openTurn();
    this.task?.strong.add(handle);
  }

  release(handle: Handle): void {
    if (handle.object !== RELEASED) this.anchors.weigh([this.forget(handle)]);
  }

  forget(handle: Handle): Anchor {
    this.strong.delete(handle);
    if (handle.isScoped === false) {
      this.dropWeak(handle.object);
      this.task?.strong.delete(handle);
    }
    handle.object = RELEASED;
    return handle.anchor;
  }

  /** A task may last for good, so its handles turn weak like any others. Those that are left go at its end. */
  beginTask(): void {
    this.task = { strong: new Set(), weak: new Set() };
  }

  /** Without `release`, the task's handles are left to JavaScript's collector. */
  endTask(release: boolean): void {
    const { task } = this;
    this.task = undefined;
    if (!task || !release) return;
    const alive = [...task.strong, ...[...task.weak].flatMap(({ ref }) => ref.deref() ?? [])];
    this.anchors.weigh(alive.map((handle) => this.forget(handle)));
    this.bury([...task.weak]);
  }

  /** For a cache that holds unscoped handles strongly. */
  forgetAtEndOfTurn(cache: { forget(): void }): void {
    this.caches.add(cache);
    this.openTurn();
  }

  weaken(): void {
    this.scopes.releaseLeftovers();
    for (const cache of this.caches) cache.forget();
    this.caches.clear();
    for (const handle of this.strong.drain()) {
      const { object, anchor } = handle;
      if (!this.weak.has(object)) {
        const entry = { object, anchor, ref: new WeakRef(handle) };
        this.weak.set(object, entry);
        this.registry.register(handle, entry);
        if (this.task?.strong.delete(handle)) this.task.weak.add(entry);
      }
    }
    this.isTurnOpen = false;
  }

  /** Releases the handles that JavaScript has collected, without waiting for its finalizers. Returns their number. */
  sweep(): number {
    const dead = [...this.weak.values()].filter(({ ref }) => !ref.deref());
    this.bury(dead);
    return dead.length;
  }

  private readonly admit = (object: number, kind: ObjectKind, anchor: Anchor): Handle => {
    const handle = new Handle(this.realm, kind, object, anchor);
    handle.facade = this.createFacade(handle);
    if (this.scopes.isOpen) this.scopes.add(handle);
    else this.adopt(handle);
    this.strong.add(handle);
    return handle;
  };

  private requireRoom(): void {
    if (this.strong.size >= MAX_STRONG_HANDLES) throw tooManyHandles();
  }

  private revive({ object, anchor, ref }: WeakHandle, kind: ObjectKind): Handle {
    this.requireRoom();
    const handle = ref.deref();
    if (handle === undefined) {
      // A handle that JavaScript has collected passes its anchor on.
      this.dropWeak(object);
      return this.admit(object, kind, anchor);
    }
    this.openTurn();
    this.strong.add(handle);
    return handle;
  }

  private bury(entries: readonly WeakHandle[]): void {
    const current = entries.filter((entry) => this.weak.get(entry.object) === entry);
    for (const { object } of current) this.dropWeak(object);
    this.anchors.weigh(current.map(({ anchor }) => anchor));
  }

  private dropWeak(object: number): void {
    this.task?.weak.delete(this.weak.get(object) as WeakHandle);
    this.weak.delete(object);
  }

  private openTurn(): void {
    if (this.isTurnOpen) return;
    this.isTurnOpen = true;
    this.onTurn();
  }
}
