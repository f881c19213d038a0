/** A ring of fixed size, from one of a collector's threads to another. No method waits. */
import { step } from '@slideheap/sync';
import { copy, type IntStack } from '../int-stack.js';
import { ring } from './bell.js';
import { HEAD, ITEMS, TAIL, WANTS_ROOM } from './board.js';

export class Queue {
  constructor(
    private readonly words: Int32Array,
    private readonly at: number,
    private readonly capacity: number,
    private readonly sender: number,
    private readonly receiver: number,
  ) {}

  /** For the sender: how many items fit. If that is 0, its bell rings when there is room again. */
  room(): number {
    const room = this.capacity - this.size();
    if (room > 0) return room;
    step('crew: queue seen full');
    Atomics.store(this.words, this.at + WANTS_ROOM, 1);
    // The receiver may have emptied the queue just before it could see that.
    return this.capacity - this.size();
  }

  /** Puts `count` items, which must fit, from index `from` on. */
  put(items: Int32Array, from: number, count: number): void {
    const { words, at } = this;
    const tail = words[at + TAIL];
    const first = tail & (this.capacity - 1);
    const beforeWrap = Math.min(count, this.capacity - first);
    copy(items, from, words, at + ITEMS + first, beforeWrap);
    copy(items, from + beforeWrap, words, at + ITEMS, count - beforeWrap);
    step('crew: items written');
    // The fence: the receiver sees the items, and all that the sender did before.
    Atomics.store(words, at + TAIL, tail + count);
    ring(words, this.receiver);
  }

  size(): number {
    const { words, at } = this;
    return (Atomics.load(words, at + TAIL) - Atomics.load(words, at + HEAD)) | 0;
  }

  /** A cheap look, which is sure to see what was put before the receiver last read its bell. */
  seemsEmpty(): boolean {
    return this.words[this.at + TAIL] === this.words[this.at + HEAD];
  }

  /** Moves `count` items, which must be there, to `list`. */
  take(list: IntStack, count: number): void {
    const { words, at } = this;
    const head = words[at + HEAD];
    const first = head & (this.capacity - 1);
    const beforeWrap = Math.min(count, this.capacity - first);
    const items = list.reserve(count);
    const { length } = list;
    step('crew: items seen');
    copy(words, at + ITEMS + first, items, length, beforeWrap);
    copy(words, at + ITEMS, items, length + beforeWrap, count - beforeWrap);
    list.length = length + count;
    Atomics.store(words, at + HEAD, head + count);
    step('crew: items taken');
    if (Atomics.load(words, at + WANTS_ROOM) === 0) return;
    Atomics.store(words, at + WANTS_ROOM, 0);
    ring(words, this.sender);
  }
}
