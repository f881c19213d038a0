import { closedError, HeapError } from '@slideheap/heap';
import { type Address, NULL, referenceTo, type StoredValue } from '../stored/values.js';

/** The key under which a shared value gives its handle, to any copy of the library. */
export const HANDLE = Symbol.for('slideheap.handle');

/** The objects level of one heap on one thread, as far as a handle knows it. */
export interface Owner {
  isClosed(): boolean;
}

declare const brand: unique symbol;
/** A handle's number in its thread's pages. */
export type Anchor = number & { readonly [brand]: true };
/** The anchor of `heap.root`, which needs none. */
export const NO_ANCHOR = -1 as Anchor;

/** The handles of one page that live and die together, by their positions. */
export type Batch = (Handle | undefined)[];

/** One thread's hold on one shared object. The user sees only its facade. There are millions, so each field counts. */
export class Handle<Of extends Owner = Owner> {
  facade: object = this;
  /** The batch that it keeps alive. One that has a weak reference of its own has the last turn that held it. */
  batch: Batch | number = 0;

  constructor(
    readonly owner: Of,
    /** `NULL` once it is released. */
    public address: Address,
    readonly anchor: Anchor,
  ) {}

  /** The object, which is safe to touch for as long as no user code runs. */
  use(): Address {
    if (this.address === NULL || this.owner.isClosed()) throw unusable(this.owner);
    return this.address;
  }

  isUsable(): boolean {
    return this.address !== NULL && !this.owner.isClosed();
  }

  /** What a slot that refers to the object holds. */
  reference(): StoredValue {
    return referenceTo(this.use());
  }
}

function unusable(owner: Owner): HeapError {
  if (owner.isClosed()) return closedError();
  return new HeapError(
    'ERR_HANDLE_RELEASED',
    'This shared object was released, by heap.release or at the end of its scope. Return it from the scope, call heap.keep, or read it again from its parent.',
  );
}

export function handleOf(value: unknown): Handle | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  const handle = (value as { [HANDLE]?: Handle })[HANDLE];
  // Not so for an object that inherits from a shared one, or for a proxy around one.
  return handle?.facade === value ? handle : undefined;
}
