/** The spans of one kind on one thread, indexed so that no question about a moment costs more than a search. */
import { countUpTo } from '@slideheap/trace-tools/search';
import type { Span, SpanKind } from '@slideheap/trace-tools/span';
import { type Columns, type Label, type TrackRange, withDetails } from '@slideheap/trace-tools/view/model';

/** The first index whose value is above `limit`, in values that never fall. */
function firstAbove(values: ArrayLike<number>, limit: number): number {
  return countUpTo(values.length, (index) => values[index], limit);
}

export class Track {
  readonly thread: number;
  readonly kind: SpanKind;
  /** Of shares: the number of their collector thread. */
  readonly collector: number | undefined;
  readonly start: Float64Array;
  readonly us: Float64Array;
  /** The latest end of the spans up to each one. */
  readonly reach: Float64Array;
  /** How much time the spans up to each one cover. */
  private readonly covered: Float64Array;

  /** `rows` chooses some of the range's spans. */
  constructor(
    private readonly columns: Columns,
    private readonly labels: readonly Label[],
    range: TrackRange,
    private readonly rows = Uint32Array.from({ length: range.to - range.from }, (_, i) => range.from + i),
  ) {
    this.thread = range.thread;
    this.kind = range.kind;
    this.collector = range.collector;
    this.start = new Float64Array(rows.length);
    this.us = new Float64Array(rows.length);
    this.reach = new Float64Array(rows.length);
    this.covered = new Float64Array(rows.length);
    let [reach, covered] = [-Infinity, 0];
    for (let i = 0; i < rows.length; i++) {
      this.start[i] = columns.start[rows[i]];
      this.us[i] = columns.us[rows[i]];
      const end = this.start[i] + this.us[i];
      covered += Math.max(0, end - Math.max(reach, this.start[i]));
      reach = Math.max(reach, end);
      this.reach[i] = reach;
      this.covered[i] = covered;
    }
  }

  /** The same track with only its spans of at least this length. */
  atLeast(us: number): Track {
    const rows = this.rows.filter((row) => this.columns.us[row] >= us);
    return new Track(
      this.columns,
      this.labels,
      { thread: this.thread, kind: this.kind, collector: this.collector, from: 0, to: 0 },
      rows,
    );
  }

  span(index: number): Span {
    const { columns, kind, thread, collector } = this;
    const row = this.rows[index];
    const span: Span = {
      kind,
      thread,
      ...this.labels[columns.label[row]],
      cycle: columns.cycle[row],
      start: this.start[index],
      us: this.us[index],
      slowest: columns.slowest[row] || undefined,
    };
    return withDetails(
      span,
      columns.details.map((column) => column[row]),
      collector,
    );
  }

  /** The spans that touch this stretch of time. */
  spansWithin(from: number, to: number): Span[] {
    const [first, limit] = this.within(from, to);
    return Array.from({ length: Math.max(0, limit - first) }, (_, i) => this.span(first + i));
  }

  /** Of a share: the part of its time in which its thread waited, from 0 to 1. */
  idlePart(index: number): number {
    return Math.min(1, this.columns.details[0][this.rows[index]] / this.us[index] || 0);
  }

  /** The indexes, from one up to the other, of the spans that may touch this stretch of time. */
  within(from: number, to: number): [first: number, limit: number] {
    return [firstAbove(this.reach, from), firstAbove(this.start, to)];
  }

  coveredBefore(time: number): number {
    const last = firstAbove(this.start, time) - 1;
    return last < 0 ? 0 : this.covered[last] - Math.max(0, this.reach[last] - time);
  }

  /** The longest span that touches this stretch of time. */
  longestWithin(from: number, to: number): Span | undefined {
    const [first, limit] = this.within(from, to);
    let best = first;
    for (let i = first; i < limit; i++)
      if (this.us[i] > this.us[best] && this.start[i] + this.us[i] > from) best = i;
    return first < limit ? this.span(best) : undefined;
  }

  /** The nearest span that starts after `time`, or before it. */
  neighbour(time: number, direction: 1 | -1): Span | undefined {
    let index = firstAbove(this.start, time);
    if (direction < 0) while (--index >= 0 && this.start[index] === time);
    return index >= 0 && index < this.start.length ? this.span(index) : undefined;
  }
}
