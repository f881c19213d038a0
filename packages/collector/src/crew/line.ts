/** One end of the line between the coordinator and a helper. It carries lists of any length, and its methods wait. */
import { IntStack } from '../int-stack.js';
import type { Bell } from './bell.js';
import { type Board, queueAt } from './board.js';
import { Queue } from './queue.js';

export const COORDINATOR = 0;

export class Line {
  private readonly outgoing: Queue;
  private readonly incoming: Queue;
  private readonly scratch = new IntStack();

  constructor(
    board: Board,
    helper: number,
    end: 'coordinator' | 'helper',
    private readonly bell: Bell,
  ) {
    const { words, seats, limits } = board;
    const orders = new Queue(words, queueAt(board, seats, helper), limits.line, COORDINATOR, helper);
    const reports = new Queue(words, queueAt(board, helper, helper), limits.line, helper, COORDINATOR);
    this.outgoing = end === 'coordinator' ? orders : reports;
    this.incoming = end === 'coordinator' ? reports : orders;
  }

  sendNumbers(numbers: readonly number[]): void {
    this.send(new Int32Array(Float64Array.of(numbers.length, ...numbers).buffer));
  }

  receiveNumbers(): number[] {
    return this.receiveFloats(this.receiveFloats(1)[0]);
  }

  send(items: Int32Array): void {
    for (let from = 0; from < items.length; ) {
      const seen = this.bell.read();
      const count = Math.min(this.outgoing.room(), items.length - from);
      if (count === 0) this.bell.wait(seen);
      else this.outgoing.put(items, from, count);
      from += count;
    }
  }

  /** Adds the next `length` items to `list`. */
  receive(list: IntStack, length: number): void {
    for (let left = length; left > 0; ) {
      const seen = this.bell.read();
      const count = Math.min(this.incoming.size(), left);
      if (count === 0) this.bell.wait(seen);
      else this.incoming.take(list, count);
      left -= count;
    }
  }

  private receiveFloats(count: number): number[] {
    this.scratch.length = 0;
    this.receive(this.scratch, count * 2);
    return [...new Float64Array(this.scratch.items.buffer, 0, count)];
  }
}
