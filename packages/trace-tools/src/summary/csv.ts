/** The finished collections of a trace as CSV, one to a row. */
import type { Carried, TraceEvent, Trigger } from '@slideheap/trace/events';
import { PHASE_NAMES } from '../glossary.js';
import { triggerOf } from '../pace.js';
import { Pairing } from '../pairing.js';
import type { EventOf, Trace } from '../read/trace.js';
import { Sections } from '../sections.js';
import { addCarried, type Span, tenths } from '../span.js';
import { escapeControls } from '../text.js';

interface Row {
  readonly start: EventOf<'cycle-start'>;
  readonly trigger: Trigger | undefined;
  readonly phaseUs: Map<string, number>;
  readonly sums: Record<'handshakeUs' | 'maxAnswerUs' | 'pauses' | 'pauseUs' | 'maxPauseUs', number>;
  carried?: Carried;
  end?: EventOf<'cycle-end'>;
}

const COLUMNS = [
  ...'cycle startUs reason full triggerBytes triggerReason search us workUs cpuUs collectorThreads'.split(
    ' ',
  ),
  ...'handshakeUs maxAnswerUs pauses pauseUs maxPauseUs logged snooped roots newObjects newBytes'.split(' '),
  ...'logEntries logBytes duplicateEntries reinforced marked promoted candidates traced freedByCount'.split(
    ' ',
  ),
  ...'freedByCycle freedByTrace freedBytes zeroCountTable liveObjects liveBytes'.split(' '),
];

/** A spreadsheet would run text that begins like a formula. */
function cellOf(value: unknown): string {
  if (typeof value !== 'string')
    return typeof value === 'number' ? String(tenths(value)) : String(value ?? '');
  const text = escapeControls(value).replace(/^\s*[=+\-@]/, "'$&");
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function lineOf({ start, end, trigger, sums, carried, phaseUs }: Row): string {
  const { cycle, t: startUs, reason, full } = start;
  const own = { cycle, startUs, reason, full, ...trigger, ...sums, ...carried, search: end?.pace?.search };
  const cells: Record<string, unknown> = { ...end, ...own };
  return [...COLUMNS.map((name) => cells[name]), ...PHASE_NAMES.map((name) => phaseUs.get(name) ?? 0)]
    .map(cellOf)
    .join();
}

function take(row: Row, { kind, name, us, carried }: Span): void {
  const { sums, phaseUs } = row;
  if (kind === 'phase') phaseUs.set(name, (phaseUs.get(name) ?? 0) + us);
  else if (kind === 'handshake') sums.handshakeUs += us;
  else if (kind === 'wait') sums.maxAnswerUs = Math.max(sums.maxAnswerUs, us);
  else if (kind === 'pause') {
    sums.pauses++;
    sums.pauseUs += us;
    sums.maxPauseUs = Math.max(sums.maxPauseUs, us);
  }
  if (carried) row.carried = addCarried(row.carried, carried);
}

/** With the name of a section, it gives only the collections that end in that. */
export async function tabulateCycles(trace: Trace, section?: string): Promise<string> {
  const rows = new Map<number, Row>();
  const sections = new Sections({ choice: section });
  const pairing = new Pairing((span: Span) => {
    const row = rows.get(span.cycle);
    // The stops of `verify` carry the number of the collection before them.
    if (row && span.start < (row.end?.t ?? Infinity)) take(row, span);
  });
  await trace.read((event: TraceEvent) => {
    if (event.type === 'cycle-start') {
      const trigger = triggerOf(event, rows.get(event.cycle - 1)?.end?.pace);
      const sums = { handshakeUs: 0, maxAnswerUs: 0, pauses: 0, pauseUs: 0, maxPauseUs: 0 };
      rows.set(event.cycle, { start: event, trigger, sums, phaseUs: new Map() });
    } else if (event.type === 'cycle-end' && rows.has(event.cycle))
      (rows.get(event.cycle) as Row).end = event;
    pairing.accept(event);
    sections.accept(event);
  });
  sections.finish(pairing.now);
  const chosen = sections.choose(section ?? null);
  const lines = [...rows.values()].filter(({ end }) => end && (chosen?.covers(end.t) ?? true)).map(lineOf);
  return `${[[...COLUMNS, ...PHASE_NAMES.map((name) => `${name}Us`)].join(), ...lines].join('\n')}\n`;
}
