/** The parts of the page that are text: the findings, the chosen span and the chosen collection. */

import { byId, element, link } from '@slideheap/charts/browser/dom';
import { formatBytes, formatMicroseconds, formatMoment, plural } from '@slideheap/figures/units';
import {
  causeOf,
  describeLength,
  describeSection,
  describeTotals,
  purposeOf,
} from '@slideheap/trace-tools/glossary';
import { describePace } from '@slideheap/trace-tools/pace';
import type { Span } from '@slideheap/trace-tools/span';
import type { Summary } from '@slideheap/trace-tools/summary/types';
import { printable } from '@slideheap/trace-tools/text';
import type { CycleRecord } from '@slideheap/trace-tools/view/model';
import { describeSpan } from './describe.js';
import type { Recording } from './recording.js';
import type { ViewState } from './state.js';

function showSummary(summary: Summary, state: ViewState): void {
  const { header, section, findings, notes } = summary;
  byId('facts').textContent = [
    [header.plan, header.view, header.cycles].map(printable).join(', '),
    `${formatBytes(header.maxBytes)} heap`,
    ...(header.headroom === undefined ? [] : [`headroom ${header.headroom}`]),
    section ? `section ${describeSection(section)}` : formatMicroseconds(summary.durationUs),
    plural(summary.cycles.count, 'collection'),
    ...(section ? [] : [plural(summary.events, 'event')]),
  ].join(' · ');
  byId('findings').replaceChildren(
    ...findings.map(({ text, span }) =>
      element('li', '', text, ' ', span ? link('Show', () => state.jumpTo(span)) : ''),
    ),
    ...notes.map((note) => element('li', 'note', note)),
  );
}

export function showOverview({ title, summary }: Recording, state: ViewState): void {
  document.title = `${printable(title)}: slideheap trace`;
  byId('title').textContent = printable(title);
  for (const entry of byId('legend').querySelectorAll<HTMLElement>('.share, .idle'))
    entry.hidden = !summary.collectors;
  byId('section-colour').hidden = summary.sections.length === 0;
  state.followPart((part) => showSummary(part.summary, state));
}

function stepsOf({ lanes, summary }: Recording, { cycle, start, end }: CycleRecord): Span[] {
  const steps: Span[] = [];
  for (const { track } of lanes[0].layers) {
    if (track.kind !== 'handshake' && track.kind !== 'phase') continue;
    const [first, limit] = track.within(start, end?.t ?? summary.durationUs);
    for (let index = first; index < limit; index++) steps.push(track.span(index));
  }
  return steps.filter((step) => step.cycle === cycle).sort((a, b) => a.start - b.start);
}

function stepRow(step: Span, recording: Recording, state: ViewState): HTMLElement {
  const name = `${printable(step.name)}${step.kind === 'handshake' ? ' handshake' : ''}`;
  const blame =
    step.slowest && step.us >= recording.lateUs
      ? element('strong', '', ` Waited for ${recording.nameOf(step.slowest)}.`)
      : '';
  return element(
    'tr',
    step.kind,
    element(
      'td',
      '',
      link(name, () => state.jumpTo(step)),
    ),
    element('td', '', formatMicroseconds(step.us)),
    element('td', '', purposeOf(step, recording.summary.header), blame),
  );
}

function showCycle(record: CycleRecord, recording: Recording, state: ViewState): void {
  const { cycle, start, reason, full, end } = record;
  byId<HTMLInputElement>('cycle-number').value = String(cycle);
  byId('cycle-title').textContent = `Collection ${cycle}${full ? ', a full one' : ''}`;
  byId('cycle-cause').textContent =
    `It began at ${formatMoment(start)} because ${causeOf(printable(reason))}. ${describeLength(end)}`;
  byId('steps').replaceChildren(...stepsOf(recording, record).map((step) => stepRow(step, recording, state)));
  byId('totals').replaceChildren(
    ...(end ? [...describeTotals(end), ...describePace(end.pace)] : []).flatMap(([label, text]) => [
      element('dt', '', label),
      element('dd', '', text),
    ]),
  );
}

/** Each part is written only when it changes, so that it keeps the focus and is spoken once. */
export function followChoices(recording: Recording, state: ViewState): void {
  let shown: Partial<Pick<ViewState, 'span' | 'lane' | 'cycle'>> = { lane: state.lane };
  state.follow(() => {
    const { span, lane, cycle } = state;
    byId('range').textContent = `${formatMicroseconds(state.length)} from ${formatMoment(state.from)}`;
    if (span !== shown.span || lane !== shown.lane)
      byId('selection').textContent = span
        ? describeSpan(span, recording)
        : `Lane: ${recording.lanes[lane].label}`;
    if (cycle && cycle !== shown.cycle) showCycle(cycle, recording, state);
    shown = { span, lane, cycle };
  });
}
