/** The collector's first thread, as the leader of its helpers. It deals each job out, and does a share itself. */
import { now, step } from '@slideheap/sync';
import { IntStack } from '../int-stack.js';
import { type Board, BUSY } from './board.js';
import { COORDINATOR, Line } from './line.js';
import { changeValues, type Job, Owner, STRIPES, valuesOf } from './owner.js';
import { ownerOfStripe, stripeShift } from './sorter.js';

/** What one thread did in a job that it shared. */
export interface ShareDone {
  readonly seat: number;
  /** When the job began, by the coordinator's clock. */
  readonly start: number;
  readonly ms: number;
  readonly idleMs: number;
  readonly dealt: number;
  readonly references: number;
  readonly sent: number;
}

export interface Supervisor {
  /** The threads for the next job. All are ready, and within a cycle they never become fewer. */
  owners(): number;
  /** The time that all threads together have worked on a job. */
  noteJob(workMs: number): void;
  /** Does not return if a helper has died, or the heap has ended. */
  watch(): void;
}

export class Coordinator extends Owner {
  /** The shares that were done since the caller last emptied this. */
  readonly sharesDone: ShareDone[] = [];
  /** The processor time of all helpers so far. */
  helpersCpuMs = 0;
  /** By seat, with a gap for the coordinator's. */
  private readonly lines: Line[] = [];
  private readonly shares = [this.share];

  constructor(
    board: Board,
    private readonly supervisor: Supervisor,
  ) {
    super(board, COORDINATOR, () => supervisor.watch());
  }

  get waitedMs(): number {
    return this.bell.waitedMs;
  }

  protected run(job: number, list: IntStack, flag: boolean): void {
    const owners = this.supervisor.owners();
    const start = now();
    this.exchange.begin(owners);
    if (owners === 1) {
      this.jobs[job].body(list, flag);
      this.supervisor.noteJob(now() - start);
    } else this.runShared(job, list, flag, start);
  }

  private runShared(job: number, list: IntStack, flag: boolean, start: number): void {
    const { board, bell, exchange, lines, shares } = this;
    const { owners } = exchange;
    const { waitedMs } = bell;
    for (let seat = shares.length; seat < owners; seat++) {
      lines[seat] = new Line(board, seat, 'coordinator', bell);
      shares[seat] = new IntStack();
    }
    this.deal(this.jobs[job].input, list);
    // Every helper has reported on the last job, so none still looks at this.
    Atomics.store(board.words, BUSY, owners);
    for (let seat = 1; seat < owners; seat++) {
      lines[seat].sendNumbers([job, owners, Number(flag), shares[seat].length, ...valuesOf(this.settings)]);
      lines[seat].send(shares[seat].contents());
    }
    this.jobs[job].body(this.share, flag);
    step('crew: coordinator done');

    const reports = lines.slice(1, owners).map((line) => this.readReport(line));
    const own = {
      ms: now() - start,
      idleMs: bell.waitedMs - waitedMs,
      references: exchange.taken,
      sent: exchange.sent,
    };
    const done = [own, ...reports].map((report, seat) => ({
      ...report,
      seat,
      start,
      dealt: shares[seat].length,
    }));
    this.sharesDone.push(...done);
    this.supervisor.noteJob(done.reduce((sum, { ms, idleMs }) => sum + ms - idleMs, 0));
  }

  private deal(input: Job['input'], { items, length }: IntStack): void {
    const stripeOf = STRIPES[input];
    const stripe = stripeShift(this.board.limits, this.exchange.owners);
    for (const share of this.shares) share.clear();
    for (let i = 0; i < length; i++)
      this.shares[ownerOfStripe(stripeOf(items[i], stripe), this.exchange.owners)].push(items[i]);
  }

  private readReport(line: Line): Omit<ShareDone, 'seat' | 'start' | 'dealt'> {
    const [ms, idleMs, references, sent, cpuMs, ...totals] = line.receiveNumbers();
    const lengths = totals.splice(0, this.lists.length);
    this.helpersCpuMs += cpuMs;
    changeValues(this.totals, (value, i) => value + totals[i]);
    for (const [i, list] of this.lists.entries()) line.receive(list(), lengths[i]);
    return { ms, idleMs, references, sent };
  }
}
