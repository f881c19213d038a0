/** The sections of a trace. A mark begins one, and its thread's next mark ends it. Those of one name count as one. */
import type { TraceEvent } from '@slideheap/trace/events';
import { TraceFileError } from './read/errors.js';
import { countUpTo } from './search.js';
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
  readonly start: number;
  /** `Infinity` until the next mark is read. */
  end: number;
  operations?: number;
}

export type Interval = [start: number, end: number];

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

/** Sorted, and with no two that overlap or touch. */
export function union(intervals: readonly Interval[]): Interval[] {
  const merged: Interval[] = [];
  for (const [start, end] of intervals.toSorted((a, b) => a[0] - b[0])) {
    const last = merged.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else merged.push([start, end]);
  }
  return merged;
}

export class Section {
  /** Each thread's, in order of time. */
  private readonly byThread = new Map<number, Piece[]>();

  constructor(readonly name: string) {}

  add(thread: number, piece: Piece): void {
    entryOf(this.byThread, thread, (): Piece[] => []).push(piece);
  }

  covers(time: number): boolean {
    for (const pieces of this.byThread.values()) {
      const piece = pieces[countUpTo(pieces.length, (index) => pieces[index].start, time) - 1];
      if (piece && time <= piece.end) return true;
    }
    return false;
  }

  pieces(): Piece[] {
    return [...this.byThread.values()].flat();
  }

  intervals(): Interval[] {
    return union(this.pieces().map(({ start, end }) => [start, end]));
  }

  summarise(): SectionSummary {
    const intervals = this.intervals();
    const counts = this.pieces().flatMap(({ operations }) => operations ?? []);
    return {
      name: this.name,
      start: intervals[0][0],
      end: intervals[intervals.length - 1][1],
      us: tenths(intervals.reduce((us, [start, end]) => us + end - start, 0)),
      ...(counts.length > 0 && { operations: counts.reduce((sum, count) => sum + count) }),
    };
  }
}

interface Open {
  readonly name: string | undefined;
  /** When the thread began to give its marks this name. */
  readonly since: number;
  readonly piece: Piece;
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
      this.open.set(event.thread, {
        name: undefined,
        since: event.t,
        piece: { start: event.t, end: Infinity },
      });
    else if (event.type === 'detach') this.close(event.thread, event.t);
    else if (event.type === 'mark') {
      const { t, thread, name, operations } = event;
      const previous = this.open.get(thread);
      const piece = { start: Math.max(t, previous?.piece.start ?? t), end: Infinity };
      if (previous) previous.piece.operations = operations;
      this.close(thread, t, name);
      this.open.set(thread, { name, since: previous?.name === name ? previous.since : piece.start, piece });
      this.sectionOf(name)?.add(thread, piece);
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

  private close(thread: number, time: number, nextName?: string): void {
    const open = this.open.get(thread);
    if (!open) return;
    const { name, since, piece } = open;
    this.open.delete(thread);
    piece.end = Math.max(piece.start, time);
    this.options.onPiece?.(piece);
    if (name === undefined || name === nextName) return;
    const us = tenths(piece.end - since);
    this.options.onSpan?.({ kind: 'section', thread, name, cycle: 0, start: since, us, outcome: 'done' });
  }
}
