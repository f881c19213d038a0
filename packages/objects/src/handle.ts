import { closedError, HeapError } from '@slideheap/heap';
import type { Place } from '@slideheap/mutator';
import type { Realm } from './realm.js';
import { type ObjectKind, ROOT, ROOT_OBJECT } from './stored/types.js';

/** The key under which a shared value gives its handle, to any copy of the library. */
export const HANDLE = Symbol.for('slideheap.handle');
export const INSPECT = Symbol.for('nodejs.util.inspect.custom');
export const DISPOSE: symbol = Symbol.dispose ?? Symbol.for('Symbol.dispose');

export const RELEASED = 0;

/** Where a handle keeps its object: a reserved root's word, a counted slot, or nowhere if nothing can free it. */
export type Anchor = number | Place | undefined;

/** One thread's hold on one shared object. The user sees only its facade. */
export class Handle {
  /** Private, because a failing `assert` prints a proxy's target without any limit, and would go through the whole buffer. */
  readonly #realm: Realm;
  facade: object = this;
  /** A scope will release it. */
  isScoped = true;
  /** `HandleIndex` chains it by this. */
  next: Handle | undefined = undefined;
  /** One property of a plain object, its primitive value, and the object's version when that was read. */
  lastKey: string | undefined = undefined;
  lastValue: unknown = undefined;
  lastVersion = 0;
  /** Reads that may yet find these three of no use, before they are replaced. */
  patience = 0;

  constructor(
    realm: Realm,
    readonly kind: ObjectKind,
    /** The object, or `RELEASED`. */
    public object: number,
    readonly anchor: Anchor,
  ) {
    this.#realm = realm;
  }

  get realm(): Realm {
    return this.#realm;
  }

  /** The object, which is safe to touch for as long as no user code runs. */
  use(): number {
    if (this.realm.isClosed()) throw closedError();
    if (this.object !== RELEASED) return this.object;
    throw new HeapError(
      'ERR_HANDLE_RELEASED',
      'This shared object was released, by heap.release or at the end of its scope or task. Return it from the scope, call heap.keep, or read it again from its parent.',
    );
  }

  /** What a slot that refers to the object holds. */
  slot(): number {
    const object = this.use();
    return object === ROOT_OBJECT ? ROOT : object;
  }

  /** A handle is its proxy's target, and `util.inspect` looks there. */
  [INSPECT](depth: number | null, options: { maxArrayLength?: number | null }): unknown {
    const handle = handleOf(this) ?? this;
    return handle.realm.preview(handle, depth, options);
  }
}

export function handleOf(value: unknown): Handle | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  const handle = (value as { [HANDLE]?: Handle })[HANDLE];
  // Not so for an object that inherits from a shared one, or for a proxy around one.
  return handle?.facade === value ? handle : undefined;
}
