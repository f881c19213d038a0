/** A trace that is being read. It holds one batch of lines at a time. */

import { plural } from '@slideheap/figures/units';
import type { TraceEvent, TraceHeader } from '@slideheap/trace/events';
import { printable } from '../text.js';
import { TraceFileError } from './errors.js';
import { type Bytes, readLines } from './lines.js';
import { parseLine, toEvent, toHeader } from './schema.js';

export type EventOf<Type extends TraceEvent['type']> = Extract<TraceEvent, { type: Type }>;
export type Visit = (event: TraceEvent, line: number) => void;

const NAMED_UNKNOWN_TYPES = 3;

export class Trace {
  /** The events so far, of types that this version knows. */
  events = 0;
  droppedEvents = 0;
  end: EventOf<'end'> | undefined;
  /** A line that is not JSON. It is the cut if nothing follows it, and damage otherwise. */
  private brokenLine = 0;
  private lastGoodLine: number;
  private garbledLine = 0;
  private unknownEvents = 0;
  private readonly unknownTypes = new Set<string>();

  private constructor(
    readonly header: TraceHeader,
    private line: number,
    private readonly firstBatch: readonly string[],
    private readonly batches: AsyncGenerator<string[]>,
  ) {
    this.lastGoodLine = line;
  }

  /** Reads as far as the header. */
  static async open(bytes: Bytes): Promise<Trace> {
    const batches = readLines(bytes);
    let line = 0;
    try {
      for (let batch = await batches.next(); !batch.done; batch = await batches.next()) {
        for (const [index, text] of batch.value.entries()) {
          line++;
          if (text.trim() !== '')
            return new Trace(toHeader(text.trim(), line), line, batch.value.slice(index + 1), batches);
        }
      }
      throw new TraceFileError('is empty, so it is not a slideheap trace');
    } catch (error) {
      await batches.return(undefined);
      throw error;
    }
  }

  /** Visits every event in the order of the file, and yields after each batch. A trace can be read once. */
  async *inBatches(visit: Visit): AsyncGenerator<void> {
    try {
      for (const text of this.firstBatch) this.take(text, visit);
      for await (const batch of this.batches) {
        for (const text of batch) this.take(text, visit);
        yield;
      }
    } finally {
      await this.batches.return(undefined);
    }
  }

  async read(visit: Visit): Promise<void> {
    for await (const _ of this.inBatches(visit));
  }

  /** What a reader of the results should know about the file. Complete once it has been read. */
  notes(): string[] {
    const notes: string[] = [];
    if (!this.end) {
      const where = this.brokenLine
        ? `in the middle of line ${this.brokenLine}`
        : `after line ${this.lastGoodLine}`;
      notes.push(
        `The trace is cut short ${where}: the program crashed, was killed or is still running. It was read up to the cut.`,
      );
    } else if (this.brokenLine)
      notes.push(`Line ${this.brokenLine}, after the end, is not JSON and was skipped.`);
    if (this.droppedEvents > 0)
      notes.push(
        `The recorder dropped ${plural(this.droppedEvents, 'event')}, so some answers, pauses, stalls or marks are missing.`,
      );
    if (this.unknownEvents > 0)
      notes.push(
        `Skipped ${plural(this.unknownEvents, 'line')} of a type that this version does not know, such as ${[...this.unknownTypes].join(', ')}.`,
      );
    if (this.garbledLine)
      notes.push(`The name in line ${this.garbledLine} has lost characters. Keep traces in UTF-8 or UTF-16.`);
    return notes;
  }

  private take(untrimmed: string, visit: Visit): void {
    const line = ++this.line;
    const text = untrimmed.trim();
    if (text === '') return;
    if (this.brokenLine)
      throw new TraceFileError(
        `is damaged at line ${this.brokenLine}: it is not a JSON object. Delete that line to read the rest`,
      );
    const fields = parseLine(text);
    if (!fields) {
      this.brokenLine = line;
      return;
    }
    this.lastGoodLine = line;
    const event = toEvent(fields, line);
    if (!event) {
      this.unknownEvents++;
      if (this.unknownTypes.size < NAMED_UNKNOWN_TYPES)
        this.unknownTypes.add(`"${printable(String(fields.type))}"`);
      return;
    }
    this.events++;
    if (event.type === 'dropped') this.droppedEvents += event.events;
    else if ((event.type === 'attach' || event.type === 'mark') && event.name.includes('\ufffd'))
      this.garbledLine ||= line;
    else if (event.type === 'end') {
      this.end = event;
      this.droppedEvents = Math.max(this.droppedEvents, event.droppedEvents);
    }
    visit(event, line);
  }
}
