/** Reads a trace once, and sums up the whole of it or its sections. */
import type { TraceEvent } from '@slideheap/trace/events';
import { Pairing } from '../pairing.js';
import type { Trace } from '../read/trace.js';
import { type Choice, MEASURED, type Section, type SectionSummary, Sections } from '../sections.js';
import { entryOf, type Span, tenths } from '../span.js';
import { Background } from './background.js';
import { Tally } from './tally.js';
import type { Summary } from './types.js';

/**
 * A mark is written when the collector next fetches its thread's events, which is at the end of a handshake at the
 * latest. So marks are taken at once, and everything else is held back by more lines than can come before that.
 */
const HELD_BACK = 4096;

export class Summariser {
  readonly sections: Sections;
  private readonly background = new Background();
  private readonly pairing: Pairing;
  /** The whole trace's has the key `undefined`. */
  private readonly tallies = new Map<Section | undefined, Tally>([[undefined, new Tally(() => true)]]);
  private readonly held: TraceEvent[] = [];
  private listed: SectionSummary[] = [];

  /** With `onSpan`, it passes on every span, and sums up every section. Otherwise it sums up only the chosen one. */
  constructor(
    private readonly trace: Trace,
    private readonly choice: Choice,
    private readonly onSpan?: (span: Span) => void,
  ) {
    this.sections = new Sections({ choice, onSpan });
    this.pairing = new Pairing((span: Span) => {
      this.background.takeSpan(span);
      for (const tally of this.tallies.values()) tally.takeSpan(span);
      onSpan?.(span);
    });
  }

  accept(event: TraceEvent): void {
    this.sections.accept(event);
    if (event.type === 'mark') this.follow(event.name);
    if (this.held.push(event) === 2 * HELD_BACK) this.release(HELD_BACK);
  }

  /** Returns the chosen section, or nothing for the whole trace. */
  finish(): Section | undefined {
    this.release(this.held.length);
    this.pairing.finish();
    this.sections.finish(this.pairing.now);
    this.listed = [...this.sections.byName.values()]
      .map((section) => section.summarise())
      .sort((a, b) => a.start - b.start);
    return this.sections.choose(this.choice);
  }

  summaryOf(section: Section | undefined): Summary {
    const { trace, sections } = this;
    const own = section?.summarise() ?? null;
    const traceUs = tenths(this.pairing.now);
    return (this.tallies.get(section) as Tally).finish(this.background, {
      header: trace.header,
      complete: trace.end !== undefined,
      events: trace.events,
      droppedEvents: trace.droppedEvents,
      traceUs,
      sections: this.listed,
      section: own,
      durationUs: own?.us ?? traceUs,
      notes: [...trace.notes(), ...sections.notes()],
    });
  }

  private follow(name: string): void {
    const section = this.sections.byName.get(name);
    const isChosen = this.choice !== null && name === (this.choice ?? MEASURED);
    if (!section || !(isChosen || this.onSpan)) return;
    entryOf(this.tallies, section, () => new Tally((time: number) => section.covers(time)));
    if (!this.onSpan) this.tallies.delete(undefined);
  }

  private release(count: number): void {
    for (const event of this.held.splice(0, count)) {
      this.background.accept(event);
      for (const tally of this.tallies.values()) tally.accept(event, this.background);
      this.pairing.accept(event);
    }
  }
}

export async function summarise(trace: Trace, choice?: Choice): Promise<Summary> {
  const summariser = new Summariser(trace, choice);
  await trace.read((event: TraceEvent) => summariser.accept(event));
  return summariser.summaryOf(summariser.finish());
}
