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
    const orders = new Queue(board, queueAt(board, board.seats, helper), COORDINATOR, helper);
    const reports = new Queue(board, queueAt(board, helper, helper), helper, COORDINATOR);
    this.outgoing = end === 'coordinator' ? orders : reports;
    this.incoming = end === 'coordinator' ? reports : orders;
  }

  send(items: Int32Array): void {
    this.write(Int32Array.of(items.length));
    this.write(items);
  }

  /** Adds the items of one `send` to `list`. */
  receive(list: IntStack): void {
    this.read(list, 1);
    this.read(list, list.pop());
  }

  sendNumbers(numbers: readonly number[]): void {
    this.send(new Int32Array(Float64Array.from(numbers).buffer));
  }

  receiveNumbers(): number[] {
    this.scratch.length = 0;
    this.receive(this.scratch);
    return [...new Float64Array(this.scratch.items.buffer, 0, this.scratch.length / 2)];
  }

  private write(items: Int32Array): void {
    for (let from = 0; from < items.length; ) {
      const seen = this.bell.read();
      const count = Math.min(this.outgoing.room(), items.length - from);
      if (count === 0) this.bell.wait(seen);
      else this.outgoing.put(items, from, count);
      from += count;
    }
  }

  private read(list: IntStack, length: number): void {
    for (let left = length; left > 0; ) {
      const seen = this.bell.read();
      const count = Math.min(this.incoming.size(), left);
      if (count === 0) this.bell.wait(seen);
      else this.incoming.take(list, count);
      left -= count;
    }
  }
}
