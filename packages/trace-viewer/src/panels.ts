/** The parts of the page that are text: the findings, the followed objects, the chosen span and the chosen collection. */

import { byId, element, link } from '@slideheap/charts/browser/dom';
import { formatBytes, formatMicroseconds, formatMoment, plural } from '@slideheap/figures/units';
import {
  causeOf,
  describeCollector,
  describeLength,
  describeSection,
  describeTotals,
} from '@slideheap/trace-tools/glossary';
import { FIRST_KEPT, placeOf } from '@slideheap/trace-tools/lives';
import { describePace } from '@slideheap/trace-tools/pace';
import type { Span } from '@slideheap/trace-tools/span';
import type { Summary } from '@slideheap/trace-tools/summary/types';
import { printable } from '@slideheap/trace-tools/text';
import type { CycleRecord } from '@slideheap/trace-tools/view/model';
import { describeSpan } from './describe.js';
import type { Recording } from './recording.js';
import type { ViewState } from './state.js';
import { stepRows } from './steps.js';

/** A link may be far below the timeline. */
function reveal(): void {
  byId('timeline').scrollIntoView({ block: 'nearest' });
}

function jump(state: ViewState, span: Span): void {
  state.jumpTo(span);
  reveal();
}

/** Replaces the children of a part. If one of its controls had the focus, that in its place gets it. */
function refill(id: string, children: HTMLElement[]): void {
  const controls = (): HTMLElement[] => [...byId(id).querySelectorAll<HTMLElement>('button, summary')];
  const focused = controls().indexOf(document.activeElement as HTMLElement);
  byId(id).replaceChildren(...children);
  if (focused >= 0)
    (controls()[focused] ?? controls().at(-1) ?? byId('timeline')).focus({ preventScroll: true });
}

function showLives({ followed, unlistedFollowed }: Summary, state: ViewState): void {
  byId('followed').hidden = followed.length === 0;
  const lists = followed.map(({ label, changes, omitted }) => {
    const items = changes.map((change) => {
      const show = (): void => {
        state.chooseCycle(change.cycle);
        reveal();
      };
      return element('li', '', link(formatMoment(change.t), show), ` ${placeOf(change)}: ${change.text}`);
    });
    if (omitted > 0) items.splice(FIRST_KEPT, 0, element('li', '', `… ${plural(omitted, 'more change')}`));
    const details = element(
      'details',
      '',
      element('summary', '', printable(label)),
      element('ul', '', ...items),
    );
    details.toggleAttribute('open', followed.length === 1);
    return details;
  });
  const rest =
    unlistedFollowed > 0 ? [element('p', '', `and ${plural(unlistedFollowed, 'more object')}`)] : [];
  refill('lives', [...lists, ...rest]);
}

function showSummary(summary: Summary, state: ViewState): void {
  const { header, section, findings, notes } = summary;
  byId('facts').textContent = [
    describeCollector(header),
    `${formatBytes(header.maxBytes)} heap`,
    ...(header.headroom === undefined ? [] : [`headroom ${header.headroom}`]),
    section ? `section ${describeSection(section)}` : formatMicroseconds(summary.durationUs),
    plural(summary.threads.length, 'thread'),
    plural(summary.cycles.count, 'collection'),
    ...(section ? [] : [plural(summary.events, 'event')]),
  ].join(' · ');
  byId('findings').replaceChildren(
    ...findings.map(({ text, span }) =>
      element('li', '', text, ' ', span ? link('Show', () => jump(state, span)) : ''),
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
  showLives(summary, state);
  state.followPart((part) => showSummary(part.summary, state));
}

function showCycle(record: CycleRecord, recording: Recording, state: ViewState): void {
  const { cycle, start, reason, full, trigger, end } = record;
  byId<HTMLInputElement>('cycle-number').value = String(cycle);
  byId('cycle-title').textContent = `Collection ${cycle}${full ? ', a full one' : ''}`;
  byId('cycle-cause').textContent =
    `It began at ${formatMoment(start)} because ${causeOf(printable(reason))}. ${describeLength(end)}`;
  refill(
    'steps',
    stepRows(record, recording, (span) => jump(state, span)),
  );
  byId('totals').replaceChildren(
    ...[...(end ? describeTotals(end) : []), ...describePace(reason, trigger, end?.pace)].flatMap(
      ([label, text]) => [element('dt', '', label), element('dd', '', text)],
    ),
  );
}

/** Each part is written only when it changes, so that it keeps the focus and is spoken once. */
export function followChoices(recording: Recording, state: ViewState): void {
  let shown: Partial<Pick<ViewState, 'span' | 'lane' | 'cycle'>> = { lane: 0 };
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
