/**
 * A thread's handles, at most one for each object, so that one object is `===` to itself.
 *
 * A scoped handle is released when its scope ends. Any other is held strongly until the event loop turns, as a
 * `WeakRef` would hold it anyway. It then becomes weak, and is released once JavaScript has collected it.
 */
import { HeapError } from '@slideheap/heap';
import type { Place } from '@slideheap/mutator';
import type { Anchors } from './anchors.js';
import { type Anchor, Handle, RELEASED, UNSCOPED } from './handle.js';
import { HandleIndex } from './handle-index.js';
import type { Realm } from './realm.js';
import type { ObjectKind } from './stored/types.js';

/** Each takes some 150 bytes of JavaScript's own heap, which must not be the first to run out. */
const MAX_STRONG_HANDLES = 2 ** 23;

const LEAST_TO_COMPACT = 1024;

interface WeakHandle {
  readonly object: number;
  readonly anchor: Anchor;
  readonly ref: WeakRef<Handle>;
}

export class Handles {
  private readonly strong = new HandleIndex();
  private readonly weak = new Map<number, WeakHandle>();
  private readonly registry = new FinalizationRegistry<WeakHandle>((entry) => this.bury([entry]));
  /** The handles of the open scopes, outermost first. Some may have left since. */
  private readonly scoped: Handle[] = [];
  private readonly scopeStarts: number[] = [];
  private readonly caches = new Set<{ forget(): void }>();
  private compactAt = LEAST_TO_COMPACT;
  /** The unscoped handles that were first obtained in the running task, if there is one. */
  private task: { readonly strong: Set<Handle>; readonly weak: Set<WeakHandle> } | undefined;
  private isTurnOpen = false;

  constructor(
    private readonly realm: Realm,
    private readonly anchors: Anchors,
    private readonly createFacade: (handle: Handle) => object,
    /** Called with the first unscoped handle of a turn. It must have `weaken` called at the turn's end. */
    private readonly onTurn: () => void,
  ) {}

  get strongCount(): number {
    return this.strong.size;
  }

  get weakCount(): number {
    return this.weak.size;
  }

  /** The handle that this thread has used lately, if any. Needs no entry. */
  peek(object: number): Handle | undefined {
    return this.strong.get(object);
  }

  /** A safepoint, which roots `object`. */
  obtain(object: number, kind: ObjectKind): Handle {
    const known = this.strong.get(object);
    if (known) return known;
    if (this.strong.size >= MAX_STRONG_HANDLES) {
      throw new HeapError(
        'ERR_TOO_MANY_HANDLES',
        `This thread holds ${MAX_STRONG_HANDLES} shared objects at once. Wrap the body of the loop in heap.scope, which releases them as it goes.`,
      );
    }
    const entry = this.weak.size > 0 ? this.weak.get(object) : undefined;
    let handle = entry?.ref.deref();
    if (!handle) {
      const scope = this.scopeStarts.length;
      // A handle that JavaScript has collected passes its anchor on.
      handle = new Handle(
        this.realm,
        kind,
        object,
        entry ? entry.anchor : this.anchors.cast(object, scope !== UNSCOPED),
      );
      if (entry) this.dropWeak(object);
      handle.facade = this.createFacade(handle);
      this.enlist(handle, scope);
    } else this.openTurn();
    this.strong.add(handle);
    return handle;
  }

  keep(handle: Handle): void {
    this.enlist(handle, UNSCOPED);
    this.task?.strong.delete(handle);
    this.task?.weak.delete(this.weak.get(handle.object) as WeakHandle);
  }

  release(handle: Handle): void {
    if (handle.object !== RELEASED) this.anchors.weigh([this.forget(handle)]);
  }

  /** Returns the new scope's depth. */
  openScope(): number {
    return this.scopeStarts.push(this.scoped.length);
  }

  /** Ends the scope, and any within it that a stack overflow left open. `survivor` passes to the scope around it. */
  closeScope(depth: number, survivor: Handle | undefined): void {
    const { scoped, anchors } = this;
    const start = this.leaveScope(depth);
    const survives = survivor !== undefined && survivor.realm === this.realm && survivor.scope >= depth;
    let places: Place[] | undefined;
    while (scoped.length > start) {
      const handle = scoped.pop() as Handle;
      if (handle.scope === UNSCOPED || handle.object === RELEASED || handle === survivor) continue;
      const anchor = this.forget(handle);
      if (typeof anchor === 'number') anchors.freeRoot(anchor);
      else if (anchor) {
        places ??= [];
        places.push(anchor);
      }
    }
    if (survives) this.enlist(survivor, depth - 1);
    if (places) anchors.weigh(places);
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
    // Scopes are synchronous, so only a stack overflow can have left one open.
    if (this.scopeStarts.length > 0) this.closeScope(1, undefined);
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

  private bury(entries: readonly WeakHandle[]): void {
    const current = entries.filter((entry) => this.weak.get(entry.object) === entry);
    for (const { object } of current) this.dropWeak(object);
    this.anchors.weigh(current.map(({ anchor }) => anchor));
  }

  /** Returns where the scope's handles start. */
  private leaveScope(depth: number): number {
    while (this.scopeStarts.length > depth) this.scopeStarts.pop();
    return this.scopeStarts.pop() as number;
  }

  private enlist(handle: Handle, scope: number): void {
    handle.scope = scope;
    if (scope === UNSCOPED) {
      this.openTurn();
      this.task?.strong.add(handle);
    } else if (this.scoped.push(handle) > this.compactAt) this.compact(scope);
  }

  /** Drops the handles that were released or kept, so that a long scope grows only with what it still holds. */
  private compact(scope: number): void {
    const { scoped } = this;
    let kept = this.scopeStarts[scope - 1];
    for (let i = kept; i < scoped.length; i++)
      if (scoped[i].scope === scope && scoped[i].object !== RELEASED) scoped[kept++] = scoped[i];
    scoped.length = kept;
    this.compactAt = Math.max(LEAST_TO_COMPACT, kept * 2);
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

  private forget(handle: Handle): Anchor {
    this.strong.delete(handle);
    if (handle.scope === UNSCOPED) {
      this.dropWeak(handle.object);
      this.task?.strong.delete(handle);
    }
    handle.object = RELEASED;
    return handle.anchor;
  }
}
