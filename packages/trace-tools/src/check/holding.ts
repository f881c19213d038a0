/**
 * In a soft handshake a thread answers and goes on: it never stays paused until a slower thread has answered.
 *
 * One such pause proves nothing, for a thread that loses its core just after it answers leaves the same
 * lines. A thread that really waits for the others does so every time, so the rule looks for a run of them.
 */
import type { TraceEvent } from '@slideheap/trace/events';
import type { EventOf } from '../read/trace.js';
import { entryOf } from '../span.js';
import { isSame, type Referee, type Rule, titleOf } from './rule.js';

/** A thread that answers less than this before the last one can still be busy with its own part. */
const LEAD_US = 500;
const RUN_LENGTH = 10;
/** A pause is written at the latest with the thread's answer to the next handshake. */
const ROUNDS_KEPT = 3;

interface Round {
  readonly request: EventOf<'request'>;
  /** When each thread gave its own answer. */
  readonly answers: Map<number, number>;
  readonly pauses: { readonly pause: EventOf<'pause'>; readonly line: number }[];
  last?: EventOf<'answer'>;
}

interface Conduct {
  /** Handshakes in which the thread was well ahead of the last one, and those of them in which it stayed paused. */
  chances: number;
  held: number;
  run: number;
  reported: boolean;
}

export class Holding implements Rule {
  /** Pauses that lasted until a slower thread had answered, and the line of the first. */
  readonly suspects = { count: 0, line: 0 };
  private readonly rounds: Round[] = [];
  private readonly threads = new Map<number, Conduct>();

  constructor(private readonly referee: Referee) {}

  accept(event: TraceEvent, line: number): void {
    const { rounds } = this;
    if (event.type === 'request') {
      rounds.push({ request: event, answers: new Map(), pauses: [] });
      if (rounds.length > ROUNDS_KEPT) this.judge(rounds.shift() as Round);
    }
    if (event.type !== 'answer' && event.type !== 'pause') return;
    const round = rounds.findLast(({ request }) => isSame(event, request));
    if (!round || event.handshake === 'stop') return;
    if (event.type === 'pause') {
      round.pauses.push({ pause: event, line });
      return;
    }
    if (event.by === 'thread') round.answers.set(event.thread, event.t);
    if (event.t > (round.last?.t ?? -Infinity)) round.last = event;
  }

  finish(): void {
    for (const round of this.rounds.splice(0)) this.judge(round);
  }

  private judge({ answers, pauses, last }: Round): void {
    const { referee } = this;
    for (const { pause, line } of pauses) {
      if (!last || last.t - (answers.get(pause.thread) ?? Infinity) < LEAD_US) continue;
      const conduct = entryOf(this.threads, pause.thread, () => ({
        chances: 0,
        held: 0,
        run: 0,
        reported: false,
      }));
      conduct.chances++;
      if (pause.t + pause.us < last.t) {
        conduct.run = 0;
        continue;
      }
      conduct.held++;
      this.suspects.count++;
      this.suspects.line ||= line;
      // The second test keeps a long trace from a crowded machine from reaching the run by chance.
      if (++conduct.run < RUN_LENGTH || conduct.held * 2 <= conduct.chances || conduct.reported) continue;
      conduct.reported = true;
      referee.report(
        'held',
        line,
        `${referee.who(pause.thread)} is held in ${titleOf(pause)} until ${referee.who(last.thread)} has answered, and has now waited for a slower thread ${conduct.run} times in a row`,
      );
    }
  }
}
