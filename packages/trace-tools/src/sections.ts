/** The sections of a trace. A mark begins one, and its thread's next mark ends it. Those of one name count as one. */
import type { TraceEvent } from '@slideheap/trace/events';
import { addInterval, type Interval, intervalAt } from './intervals.js';
import { TraceFileError } from './read/errors.js';
import { entryOf, type Span, tenths } from './span.js';
import { printable } from './text.js';

/** The section that the tools take by default. `slideheap run` gives this name to what it reports on. */
export const MEASURED = 'measured';
/** A program may give every mark a new name, and the tools must not keep them all. */
const MOST_NAMES = 32;

/** A section's name, `null` for the whole trace, or `undefined` for the default. */
export type Choice = string | null | undefined;

/** The time from one mark to the next of its thread. */
export interface Piece {
  /** Missing before the thread's first mark. */
  readonly name: string | undefined;
  readonly start: number;
  readonly end: number;
  readonly operations: number | undefined;
}

export interface SectionSummary {
  readonly name: string;
  /** Its first and last moment. */
  readonly start: number;
  readonly end: number;
  /** Its length, without the gaps between its parts. */
  readonly us: number;
  /** Missing unless a mark has counted them. */
  readonly operations?: number;
}

export class Section {
  /** The time of the pieces that have ended. */
  readonly intervals: Interval[] = [];
  /** When each piece that has not yet ended began, by its thread. */
  private readonly open = new Map<number, number>();
  private openSince = Infinity;
  private operations: number | undefined;

  constructor(readonly name: string) {}

  begin(thread: number, start: number): void {
    this.open.set(thread, start);
    this.openSince = Math.min(this.openSince, start);
  }

  end(thread: number, { start, end, operations }: Piece): void {
    this.open.delete(thread);
    if (start === this.openSince)
      this.openSince = [...this.open.values()].reduce((a, b) => Math.min(a, b), Infinity);
    if (operations !== undefined) this.operations = (this.operations ?? 0) + operations;
    addInterval(this.intervals, [start, end]);
  }

  covers(time: number): boolean {
    return time >= this.openSince || intervalAt(this.intervals, time) !== undefined;
  }

  summarise(): SectionSummary {
    const { name, intervals, operations } = this;
    return {
      name,
      start: intervals[0][0],
      end: intervals[intervals.length - 1][1],
      us: tenths(intervals.reduce((us, [start, end]) => us + end - start, 0)),
      ...(operations !== undefined && { operations }),
    };
  }
}

interface Open {
  readonly name: string | undefined;
  /** The thread's latest mark, and the first of those in a row that had this name. */
  readonly start: number;
  readonly since: number;
}

export interface SectionsOptions {
  /** A section that is kept however many names come before it. */
  readonly choice?: Choice;
  /** Gets each thread's unbroken stay in a section, as it ends. */
  onSpan?(span: Span): void;
  /** Gets each piece as it ends, also the one before a thread's first mark. */
  onPiece?(piece: Piece): void;
}

export class Sections {
  readonly byName = new Map<string, Section>();
  private readonly open = new Map<number, Open>();
  private hasMoreNames = false;

  constructor(private readonly options: SectionsOptions) {}

  accept(event: TraceEvent): void {
    if (event.type === 'attach' && !this.open.has(event.thread))
      this.open.set(event.thread, { name: undefined, start: event.t, since: event.t });
    else if (event.type === 'detach') this.close(event.thread, event.t);
    else if (event.type === 'mark') {
      const { t, thread, name } = event;
      const previous = this.open.get(thread);
      const start = Math.max(t, previous?.start ?? t);
      this.close(thread, t, event);
      this.open.set(thread, { name, start, since: previous?.name === name ? previous.since : start });
      this.sectionOf(name)?.begin(thread, start);
    }
  }

  /** Ends whatever is still open at the end of the trace. */
  finish(time: number): void {
    for (const thread of this.open.keys()) this.close(thread, time);
  }

  /** Returns nothing for the whole trace. Call it once the trace has been read. */
  choose(choice: Choice): Section | undefined {
    if (choice === null) return undefined;
    const section = this.byName.get(choice ?? MEASURED);
    if (section || choice === undefined) return section;
    const names = [...this.byName.keys()].map((name) => `"${printable(name)}"`).join(', ');
    throw new TraceFileError(`has no section "${printable(choice)}": it has ${names || 'no marks'}`);
  }

  notes(): string[] {
    return this.hasMoreNames
      ? [`The marks have more than ${MOST_NAMES} names. Only the first are listed, and --section finds any.`]
      : [];
  }

  private sectionOf(name: string): Section | undefined {
    if (this.byName.size < MOST_NAMES || name === (this.options.choice ?? MEASURED))
      return entryOf(this.byName, name, () => new Section(name));
    this.hasMoreNames ||= !this.byName.has(name);
    return this.byName.get(name);
  }

  private close(thread: number, time: number, next?: Extract<TraceEvent, { type: 'mark' }>): void {
    const open = this.open.get(thread);
    if (!open) return;
    const { name, start, since } = open;
    const piece = { name, start, end: Math.max(start, time), operations: next?.operations };
    this.open.delete(thread);
    this.options.onPiece?.(piece);
    if (name === undefined) return;
    this.byName.get(name)?.end(thread, piece);
    if (name === next?.name) return;
    const us = tenths(piece.end - since);
    this.options.onSpan?.({ kind: 'section', thread, name, cycle: 0, start: since, us, outcome: 'done' });
  }
}
