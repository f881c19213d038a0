/** The iterators of Maps and Sets. */
import { Cursor } from '../operations/entries.js';
import { type FacadeHandle, INSPECT } from './base.js';

/** A Set's entry is its key twice. */
type Yields = 'key' | 'value' | 'both' | 'key twice';

/** Like JavaScript's own, it meets entries that are added on the way, and skips those deleted before their turn. */
export class EntryIterator {
  #handle: FacadeHandle | undefined;
  readonly #tag: string;
  readonly #yields: Yields;
  readonly #cursor: Cursor;

  constructor(handle: FacadeHandle, tag: 'Map Iterator' | 'Set Iterator', yields: Yields) {
    handle.use();
    this.#handle = handle;
    this.#tag = tag;
    this.#yields = yields;
    this.#cursor = new Cursor(yields !== 'value', yields === 'value' || yields === 'both');
  }

  next(): IteratorResult<unknown> {
    const handle = this.#handle;
    const done = handle === undefined || !handle.owner.entries.next(handle, this.#cursor);
    if (done) this.#handle = undefined;
    return { value: done ? undefined : this.#take(), done } as IteratorResult<unknown>;
  }

  declare [Symbol.iterator]: () => this;

  get [Symbol.toStringTag](): string | undefined {
    return #tag in this ? this.#tag : undefined;
  }

  /** A native iterator with the same entries left. This one stays where it is. */
  [INSPECT](): unknown {
    const left = new Map<unknown, unknown>();
    const handle = this.#handle;
    if (handle?.isUsable() === false) return '[iterator of a released shared object]';
    const cursor = Object.assign(new Cursor(true, true), { rank: this.#cursor.rank });
    while (handle?.owner.entries.next(handle, cursor)) left.set(cursor.key, cursor.value);
    const native = this.#tag === 'Map Iterator' ? left : new Set(left.keys());
    if (this.#yields === 'key') return native.keys();
    return this.#yields === 'value' ? native.values() : native.entries();
  }

  /** The cursor keeps nothing, or an iterator that is left standing would keep its last entry alive. */
  #take(): unknown {
    const cursor = this.#cursor;
    const { key, value } = cursor;
    cursor.key = undefined;
    cursor.value = undefined;
    if (this.#yields === 'value') return value;
    return this.#yields === 'key' ? key : [key, this.#yields === 'both' ? value : key];
  }
}
Object.setPrototypeOf(EntryIterator.prototype, Object.getPrototypeOf(Object.getPrototypeOf([].values())));
Reflect.deleteProperty(EntryIterator.prototype, 'constructor');
