/** A collector's further thread. It does its share of each job that the coordinator orders. */
import { now, step } from '@slideheap/sync';
import type { Board } from './board.js';
import { Line } from './line.js';
import { changeValues, Owner, valuesOf } from './owner.js';

export class Helper extends Owner {
  private readonly line: Line;

  /** Without a clock of this thread's processor time, the time in which it does not wait stands in. */
  constructor(
    board: Board,
    seat: number,
    private readonly cpuMs = (): number => now() - this.bell.waitedMs,
  ) {
    super(board, seat);
    this.line = new Line(board, seat, 'helper', this.bell);
  }

  /** The thread never returns to its event loop. It ends with the coordinator's. */
  serve(afterJob?: () => void): never {
    const { line, share, exchange, bell } = this;
    let cpuMs = this.cpuMs();
    for (;;) {
      const [job, owners, flag, shareLength, ...settings] = line.receiveNumbers();
      const [start, waitedMs] = [now(), bell.waitedMs];
      changeValues(this.settings, (_, i) => settings[i]);
      share.clear();
      line.receive(share, shareLength);
      exchange.begin(owners);
      this.jobs[job].body(share, flag === 1);
      step('crew: share done');

      const [cpuBefore, idleMs] = [cpuMs, bell.waitedMs - waitedMs];
      cpuMs = this.cpuMs();
      const figures = [now() - start, idleMs, exchange.taken, exchange.sent, cpuMs - cpuBefore];
      const lists = this.lists.map((list) => list());
      line.sendNumbers([...figures, ...lists.map(({ length }) => length), ...valuesOf(this.totals)]);
      changeValues(this.totals, () => 0);
      for (const list of lists) {
        line.send(list.contents());
        list.clear();
      }
      afterJob?.();
    }
  }

  protected run(): never {
    throw new Error('Only the coordinator starts a job.');
  }
}
