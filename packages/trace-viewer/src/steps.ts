/** The table of a collection's steps, in which each handshake has its last thread, its pauses and every thread's answer. */
import { element, link } from '@slideheap/charts/browser/dom';
import { formatCount, formatMicroseconds, plural } from '@slideheap/figures/units';
import { describeWait, purposeOf } from '@slideheap/trace-tools/glossary';
import type { Span, SpanKind } from '@slideheap/trace-tools/span';
import { printable } from '@slideheap/trace-tools/text';
import type { CycleRecord } from '@slideheap/trace-tools/view/model';
import type { Lane, Recording } from './recording.js';

/** With more threads than this, each handshake's answers are folded away at first. */
const MOST_UNFOLDED = 4;
const CARRIED = ['logged', 'snooped', 'roots'] as const;

type Jump = (span: Span) => void;

function spansOf(lanes: readonly Lane[], kinds: SpanKind[], { cycle, start, end }: CycleRecord): Span[] {
  const until = end?.t ?? Infinity;
  return lanes
    .flatMap(({ layers }) => layers.filter(({ colour }) => kinds.includes(colour as SpanKind)))
    .flatMap(({ track }) => track.spansWithin(start, until))
    .filter((span) => span.cycle === cycle && span.start < until);
}

function row(className: string, cell: 'td' | 'th', cells: (Node | string)[]): HTMLElement {
  return element('tr', className, ...cells.map((content) => element(cell, '', content)));
}

function timeOf(span: Span | undefined, jump: Jump): Node | string {
  return span ? link(formatMicroseconds(span.us), () => jump(span)) : '-';
}

function longestOf(spans: readonly Span[]): Span | undefined {
  return spans.toSorted((a, b) => b.us - a.us)[0];
}

function answersOf(waits: Span[], pauses: Span[], { nameOf, lateUs }: Recording, jump: Jump): HTMLElement[] {
  const last = longestOf(waits);
  if (!last) return [];
  const counts = waits.some(({ carried }) => carried) ? CARRIED : [];
  const rows = waits.map((wait) =>
    row('', 'td', [
      nameOf(wait.thread),
      wait.us === 0 && wait.carried ? 'outside' : timeOf(wait, jump),
      timeOf(longestOf(pauses.filter(({ thread }) => thread === wait.thread)), jump),
      ...counts.map((count) => formatCount(wait.carried?.[count] ?? 0)),
    ]),
  );
  const lastly = `Last: ${nameOf(last.thread)} ${describeWait(last)}.`;
  const paused =
    pauses.length > 0
      ? `${plural(pauses.length, 'pause')}, the longest ${formatMicroseconds(longestOf(pauses)?.us ?? 0)}.`
      : 'No pause.';
  const details = element(
    'details',
    '',
    element('summary', '', last.us >= lateUs ? element('strong', '', lastly) : lastly, ` ${paused}`),
    element('table', 'answers', row('', 'th', ['thread', 'answer', 'pause', ...counts]), ...rows),
  );
  details.toggleAttribute('open', waits.length <= MOST_UNFOLDED);
  return [details];
}

export function stepRows(record: CycleRecord, recording: Recording, jump: Jump): HTMLElement[] {
  const { lanes, summary } = recording;
  const steps = spansOf(lanes.slice(0, 1), ['handshake', 'phase'], record).sort((a, b) => a.start - b.start);
  const parts = spansOf(lanes, ['wait', 'pause'], record);
  return steps.map((step) => {
    const isHandshake = step.kind === 'handshake';
    const own = isHandshake ? parts.filter(({ name }) => name === step.name) : [];
    // A recovery has several handshakes of one name, and a wait begins with its own.
    const waits = own.filter(({ kind, start }) => kind === 'wait' && start === step.start);
    const pauses = own.filter(({ kind }) => kind === 'pause');
    return row(step.kind, 'td', [
      link(`${printable(step.name)}${isHandshake ? ' handshake' : ''}`, () => jump(step)),
      formatMicroseconds(step.us),
      element('div', '', purposeOf(step, summary.header), ...answersOf(waits, pauses, recording, jump)),
    ]);
  });
}
