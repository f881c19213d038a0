/**
 * How a collector's thread waits for the others. It reads its bell, then looks for what it needs, and sleeps only while
 * the bell is as it read it. Whoever changes anything rings afterwards, so no change is missed.
 */
import { WATCH_MS } from '@slideheap/heap';
import { now, sleep, step } from '@slideheap/sync';
import { ASLEEP, BELL, type Board, seatAt } from './board.js';

export function ring(words: Int32Array, seat: number): void {
  step('crew: ring');
  Atomics.add(words, seatAt(seat) + BELL, 1);
  if (Atomics.load(words, seatAt(seat) + ASLEEP) !== 0) Atomics.notify(words, seatAt(seat) + BELL);
}

export class Bell {
  /** All the time that this thread has waited. */
  waitedMs = 0;
  private readonly seat: number;

  /** With `watch`, a sleep is cut into slices, and `watch` is called after each one in which nobody rang. */
  constructor(
    private readonly board: Board,
    seat: number,
    private readonly watch?: () => void,
  ) {
    this.seat = seatAt(seat);
  }

  read(): number {
    return Atomics.load(this.board.words, this.seat + BELL);
  }

  /** Returns once the bell is no longer as `seen`. */
  wait(seen: number): void {
    const { words, limits } = this.board;
    const start = now();
    for (let spins = limits.spins; spins > 0 && this.read() === seen; ) spins--;
    while (this.read() === seen) {
      Atomics.store(words, this.seat + ASLEEP, 1);
      sleep(words, this.seat + BELL, seen, this.watch ? WATCH_MS : Infinity);
      Atomics.store(words, this.seat + ASLEEP, 0);
      if (this.read() === seen) this.watch?.();
    }
    this.waitedMs += now() - start;
  }
}
