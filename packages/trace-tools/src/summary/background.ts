/** What every summary of a trace tells, whichever section it is of: who the threads are, what broke down, and what became of followed objects. */
import type { TraceEvent } from '@slideheap/trace/events';
import { Lives } from '../lives.js';
import type { Span } from '../span.js';

export class Background {
  readonly lives = new Lives(() => true, { objects: 20, changes: 24 });
  readonly threads = new Map<number, { readonly name: string; readonly died: boolean }>();
  /** Of the latest collection. */
  reason = '';
  isFull = false;
  failure: string | undefined;
  /** How often a new collector took over, and the collection with which the last one began. */
  restarts = { count: 0, cycle: 0 };
  /** Waits that were still open when the trace ended. */
  readonly unanswered: Span[] = [];
  /** The longest handshake that the collector gave up. */
  givenUp: Span | undefined;

  accept(event: TraceEvent): void {
    this.lives.accept(event);
    if (event.type === 'attach') this.threads.set(event.thread, { name: event.name, died: false });
    else if (event.type === 'detach')
      this.threads.set(event.thread, { name: this.threads.get(event.thread)?.name ?? '', died: event.died });
    else if (event.type === 'cycle-start') [this.reason, this.isFull] = [event.reason, event.full];
    else if (event.type === 'restart')
      this.restarts = { count: this.restarts.count + 1, cycle: event.cycle + 1 };
    else if (event.type === 'end') this.failure = event.failure;
  }

  takeSpan(span: Span): void {
    const { kind, outcome, us } = span;
    if (kind === 'wait' && outcome === 'unfinished') this.unanswered.push(span);
    if (kind === 'handshake' && outcome === 'given up' && us > (this.givenUp?.us ?? -1)) this.givenUp = span;
  }
}
