/** The iterators of Maps and Sets. */

import { INSPECT, printedAs, withMore } from '../copy/previews.js';
import { Cursor } from '../operations/entries.js';
import { type FacadeHandle, type InspectOptions, limitOf } from './base.js';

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

  /** A native iterator with the first of the entries that are left. This one stays where it is. */
  [INSPECT](_: unknown, { maxArrayLength }: InspectOptions): unknown {
    const shown = new Map<unknown, unknown>();
    const handle = this.#handle;
    if (handle?.isUsable() === false) return '[iterator of a released shared object]';
    const cursor = Object.assign(new Cursor(true, true), { rank: this.#cursor.rank });
    while (shown.size <= limitOf(maxArrayLength) && handle?.owner.entries.next(handle, cursor))
      shown.set(cursor.key, cursor.value);
    const native = this.#tag === 'Map Iterator' ? shown : new Set(shown.keys());
    const iterator =
      this.#yields === 'key' ? native.keys() : this.#yields === 'value' ? native.values() : native.entries();
    const counter = Object.assign(new Cursor(false, false), { rank: cursor.rank });
    let more = 1;
    while (handle?.owner.entries.next(handle, counter)) more++;
    return more === 1 ? iterator : printedAs(iterator, (text) => withMore(text, more));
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
