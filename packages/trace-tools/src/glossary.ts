/** What each step of a collection is for, in a sentence. The summary and the viewer both show these. */

import {
  formatBytes,
  formatCount,
  formatMicroseconds,
  formatMoment,
  formatPercent,
  plural,
} from '@slideheap/figures/units';
import type { Carried, CycleTotals, TraceHeader } from '@slideheap/trace/events';
import type { SectionSummary } from './sections.js';
import type { Span } from './span.js';
import { printable } from './text.js';
import type { LeastShare } from './utilisation.js';

type Sentences = Readonly<Record<string, string>>;

const HANDSHAKES: Sentences = {
  snoop: 'Threads begin to record each reference that they store, so that none can slip past the view.',
  first: 'Each thread hands over its log of changed objects, and its new objects.',
  second: 'Each thread has seen the clearing, and hands over what it logged meanwhile.',
  third: 'Each thread has seen the reinforced marks.',
  fourth: 'Each thread marks its roots and stops snooping. The view is complete.',
  stop: 'Each thread halts until it is resumed. In a collection, it also hands over its roots, log and new objects.',
  resume: 'The threads go on.',
};

const PHASES: Sentences = {
  adopt: 'Takes over the blocks that threads have filled, and finds the new objects in them.',
  clear: 'Clears the dirty marks, so that each object is logged again at its next change.',
  reinforce: 'Dirties again the objects that were logged while their marks were being cleared.',
  anchors: 'Marks the objects that threads hold through handles of the objects level.',
  consolidate: 'Gathers the log entries that hold the values of the view, one for each object.',
  count: 'For each changed object, counts its references in the view up, and its old ones down.',
  remember: 'Finds the references that the changed objects have gained, from which the trace starts.',
  trace: 'Marks every object that can be reached in the view.',
  sweep: 'Frees the objects that the trace looked for and did not reach.',
  release:
    'Frees each object that has no count and was neither marked as a root nor snooped, and then whatever only it held.',
  mark: 'From each candidate for a garbage cycle, subtracts the counts that the subgraph gives itself.',
  blacken: 'Restores the counts below objects that are held from outside the subgraph.',
  scan: 'Restores whatever is still counted from outside. The rest is garbage.',
  collect: 'Frees the garbage cycles.',
  rebuild: 'Finds every object again after a collector has died, drops the log, and clears counts and marks.',
  publish: 'Gives what has been freed to the threads, and wakes any that wait for room.',
};

export const PHASE_NAMES = Object.keys(PHASES);

const REASONS: Sentences = {
  pace: 'threads had allocated or logged enough',
  memory: 'a thread was out of room',
  collect: 'the program called collect()',
  restart: 'a new collector had taken over from one that had died',
  'thread-ended': 'a thread had ended',
};

/** Stands between a thread's name and a time. */
const WAIT_ENDINGS: Record<Span['outcome'], string> = {
  done: 'answered after',
  'answered for': 'was outside the heap, and was answered for after',
  'thread left': 'ended without an answer after',
  'given up': 'was given up on after',
  unfinished: 'had not answered after',
};

/** Completes a sentence that begins with a thread's name. */
export function describeWait({ outcome, us, carried }: Span): string {
  const time = formatMicroseconds(us);
  if (!carried || (outcome === 'done' && us > 0)) return `${WAIT_ENDINGS[outcome]} ${time}`;
  if (us > 0) return `left the heap after ${time}, and was answered for`;
  return `was outside the heap, and ${outcome === 'done' ? 'answered as it entered' : 'was answered for'}`;
}

export function describeCarried({ logged, snooped, roots }: Carried): string {
  return `logged ${formatCount(logged)}, snooped ${formatCount(snooped)}, roots ${formatCount(roots)}`;
}

/** The length of a time without a safepoint. */
export function describeGap({ us, mostUs }: Span): string {
  const least = formatMicroseconds(us);
  if (mostUs === undefined || mostUs < us) return `at least ${least}`;
  return [...new Set([least, formatMicroseconds(mostUs)])].join(' to ');
}

export function lookUp(sentences: Sentences, name: string): string {
  return Object.hasOwn(sentences, name) ? sentences[name] : '';
}

/** Empty for a step that this version does not know. */
export function purposeOf(
  { kind, name }: Pick<Span, 'kind' | 'name'>,
  { plan }: Pick<TraceHeader, 'plan'>,
): string {
  if (kind === 'phase' && name === 'trace' && (plan === 'age-oriented' || plan === 'generational'))
    return 'Marks the new objects that can be reached in the view. A whole trace marks the old ones too.';
  return lookUp(kind === 'phase' ? PHASES : HANDSHAKES, name);
}

/** Completes "It began because". */
export function causeOf(reason: string): string {
  return lookUp(REASONS, reason) || `of "${reason}"`;
}

export function describeLength(
  end: { us: number; workUs: number; collectorThreads?: number; cpuUs?: number } | null | undefined,
): string {
  if (!end) return 'The trace ends before it does.';
  const { us, workUs, collectorThreads = 1, cpuUs } = end;
  const threads = collectorThreads > 1 ? ` on up to ${collectorThreads} threads` : '';
  const cpu = cpuUs === undefined ? '' : `, with ${formatMicroseconds(cpuUs)} of CPU time`;
  return `It took ${formatMicroseconds(us)}, of which the collector worked ${formatMicroseconds(workUs)}${threads}${cpu}.`;
}

export function describeSection({ name, start, us, operations }: SectionSummary): string {
  const work = operations === undefined ? '' : `, ${plural(operations, 'operation')}`;
  return `"${printable(name)}", ${formatMicroseconds(us)} from ${formatMoment(start)}${work}`;
}

export function describeUtilisation(utilisation: readonly LeastShare[]): string {
  return utilisation
    .map(({ windowUs, withStalls }) => `${formatPercent(withStalls)} of ${formatMicroseconds(windowUs)}`)
    .join(', ');
}

export function describeFreed(byCount: number, byCycle: number, byTrace: number, bytes: number): string {
  return `${formatBytes(bytes)}: ${plural(byCount, 'object')} by count, ${formatCount(byCycle)} in cycles, ${formatCount(byTrace)} by tracing`;
}

/** A collection's numbers, as labelled rows. */
export function describeTotals(totals: CycleTotals): [label: string, text: string][] {
  return [
    ['new', `${formatBytes(totals.newBytes)} in ${plural(totals.newObjects, 'object')}`],
    [
      'logged',
      `${formatBytes(totals.logBytes)} in ${plural(totals.logEntries, 'entry', 'entries')}, ${plural(totals.duplicateEntries, 'duplicate')}, ${formatCount(totals.reinforced)} reinforced`,
    ],
    [
      'marked',
      `${plural(totals.marked ?? 0, 'object')} by tracing${totals.promoted ? `, of which ${formatCount(totals.promoted)} new` : ''}${totals.stuck ? `, ${formatCount(totals.stuck)} with a stuck count` : ''}`,
    ],
    [
      'tried',
      `${plural(totals.traced, 'object')} by trial deletion, from ${plural(totals.candidates, 'candidate')}`,
    ],
    [
      'freed',
      describeFreed(totals.freedByCount, totals.freedByCycle, totals.freedByTrace, totals.freedBytes),
    ],
    [
      'left',
      `${formatBytes(totals.liveBytes)} in ${plural(totals.liveObjects, 'object')}, ${formatCount(totals.zeroCountTable)} in the zero-count table`,
    ],
  ];
}

/** A plan without counts has no way of its own to free cycles. */
export function describeCollector({ plan, view, cycles }: TraceHeader): string {
  const counts = plan === 'rc' || plan === 'age-oriented';
  const way = cycles !== 'none' ? [cycles] : counts ? ['cycles not freed'] : [];
  return [plan === 'none' ? 'no collector' : plan, view, ...way].map(printable).join(', ');
}
