/** Gathers all that a page shows. A page holds every span, so this is the one tool whose memory grows with a trace. */
import type { TraceEvent } from '@slideheap/trace/events';
import { triggerOf } from '../pace.js';
import type { Trace } from '../read/trace.js';
import type { Choice, Section } from '../sections.js';
import { entryOf, type Span, type SpanKind, tenths } from '../span.js';
import { Summariser } from '../summary/summarise.js';
import type { Summary } from '../summary/types.js';
import {
  BINS_PER_DECADE,
  bytesOfColumns,
  type Columns,
  type CycleRecord,
  columnsOver,
  detailsOf,
  type Label,
  type Lifetime,
  type Overview,
  type Part,
  type RowCounts,
  type TrackRange,
} from './model.js';
import { utilisationOf } from './utilisation.js';

/** A trace's times are in tenths of a microsecond. */
const SHORTEST_US = 0.1;
const FIELDS = ['start', 'us', 'label', 'cycle', 'slowest'] as const;

interface Track {
  readonly thread: number;
  readonly kind: SpanKind;
  readonly collector: number | undefined;
  readonly hasDetails: boolean;
  /** The `FIELDS` of one span after another, each with its details if it has any. */
  readonly values: number[];
}

export interface PageData {
  readonly rows: RowCounts;
  readonly columns: ArrayBuffer;
  readonly overview: Overview;
}

class SpanTable {
  readonly labels: Label[] = [];
  readonly rows = { spans: 0, detailed: 0 };
  private readonly labelIndex = new Map<string, number>();
  private readonly tracks = new Map<string, Track>();

  add(span: Span): void {
    const { kind, thread, name, outcome, start, us, cycle, slowest = 0, share } = span;
    const details = detailsOf(span);
    const label = entryOf(
      this.labelIndex,
      `${outcome}:${name}`,
      () => this.labels.push({ name, outcome }) - 1,
    );
    const collector = share?.collector;
    const track = entryOf(
      this.tracks,
      `${kind}:${collector ?? thread}`,
      (): Track => ({ thread, kind, collector, hasDetails: details !== undefined, values: [] }),
    );
    track.values.push(start, us, label, cycle, slowest);
    this.rows.spans++;
    if (!details) return;
    track.values.push(...details);
    this.rows.detailed++;
  }

  pack(buffer: ArrayBuffer): TrackRange[] {
    const columns = columnsOver(buffer, this.rows);
    let to = 0;
    const detailedFirst = [...this.tracks.values()].sort(
      (a, b) => Number(b.hasDetails) - Number(a.hasDetails),
    );
    return detailedFirst.map(({ thread, kind, collector, hasDetails, values }) => {
      const filled = [...FIELDS.map((field) => columns[field]), ...(hasDetails ? columns.details : [])];
      const from = to;
      const order = Array.from({ length: values.length / filled.length }, (_, i) => i * filled.length);
      order.sort((a, b) => values[a] - values[b]);
      for (const [offset, column] of filled.entries())
        column.set(
          order.map((at) => values[at + offset]),
          from,
        );
      to += order.length;
      return { thread, kind, collector, from, to };
    });
  }
}

function partOf(
  summary: Summary,
  section: Section | undefined,
  columns: Columns,
  tracks: readonly TrackRange[],
): Part {
  const { start, us } = columns;
  const counts = (row: number): boolean => section?.covers(tenths(start[row] + us[row])) ?? true;
  const bins = new Map<number, number>();
  for (const { from, to } of tracks.filter(({ kind }) => kind === 'pause'))
    for (let row = from; row < to; row++) {
      const bin = Math.floor(Math.log10(Math.max(SHORTEST_US, us[row])) * BINS_PER_DECADE);
      if (counts(row)) bins.set(bin, (bins.get(bin) ?? 0) + 1);
    }
  return {
    summary,
    utilisation: utilisationOf(columns, tracks, summary.durationUs, counts),
    pauseBins: [...bins],
  };
}

export async function collectPageData(trace: Trace, title: string, choice: Choice): Promise<PageData> {
  const table = new SpanTable();
  const summariser = new Summariser(trace, choice, (span: Span) => table.add(span));
  const cycles: CycleRecord[] = [];
  const lifetimes = new Map<number, Lifetime>();
  await trace.read((event: TraceEvent) => {
    summariser.accept(event);
    // A new collector names each thread again.
    if (event.type === 'attach')
      entryOf(lifetimes, event.thread, (): Lifetime => ({ thread: event.thread, from: event.t }));
    else if (event.type === 'detach')
      entryOf(lifetimes, event.thread, (): Lifetime => ({ thread: event.thread, from: 0 })).to = event.t;
    else if (event.type === 'cycle-start')
      cycles.push({
        cycle: event.cycle,
        start: event.t,
        reason: event.reason,
        full: event.full,
        trigger: triggerOf(event, cycles.at(-1)?.end?.pace),
      });
    else if (event.type === 'cycle-end' && cycles.at(-1)?.cycle === event.cycle)
      cycles[cycles.length - 1].end = event;
  });
  const chosen = summariser.finish();
  const columns = new ArrayBuffer(bytesOfColumns(table.rows));
  const tracks = table.pack(columns);
  const sections = [undefined, ...summariser.sections.byName.values()];
  const parts = sections.map((section) =>
    partOf(summariser.summaryOf(section), section, columnsOver(columns, table.rows), tracks),
  );
  return {
    rows: table.rows,
    columns,
    overview: {
      title,
      parts,
      chosen: sections.indexOf(chosen),
      labels: table.labels,
      tracks,
      cycles,
      lifetimes: [...lifetimes.values()],
    },
  };
}
