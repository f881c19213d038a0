/** Why the pacer chose as it did, in sentences. The summary and the viewer both show these. */

import { formatBytes, formatCount } from '@slideheap/figures/units';
import type { Pace, Trigger } from '@slideheap/trace/events';
import { lookUp } from './glossary.js';
import { printable } from './text.js';

const TRIGGER_REASONS = {
  'few-survivors': 'few new objects survive only to die old, so a small nursery will do',
  survival: 'a nursery of that size lets most new objects die in it',
  headroom: 'that is what the headroom leaves',
  'heap-size': 'the heap has little room left',
};

const SEARCHES = { none: 'No search', trial: 'A trial', trace: 'A whole trace' };

const SEARCH_REASONS = {
  plan: 'this collector always does so',
  full: 'the collection is a full one',
  affordable: 'other work has made up for what the last search traced in vain',
  growth: 'the heap has grown, and the growth may be garbage',
  age: 'garbage may wait no longer',
  cheaper: 'it costs less than counting',
  uncounted: 'it pays to leave the old acyclic objects uncounted',
  forced: 'a test asked for it',
  'no-candidates': 'there are no candidates',
  restart: 'a new collector has taken over',
  'put-off': 'none is due yet',
};

function because(sentences: Readonly<Record<string, string>>, reason: string): string {
  return `because ${lookUp(sentences, reason) || `of "${printable(reason)}"`}`;
}

/** The trigger under which a collection began. An older trace has it only in the end of the collection before. */
export function triggerOf(start: Partial<Trigger>, before: Pace | undefined): Trigger | undefined {
  const { triggerBytes, triggerReason } = start.triggerBytes === undefined ? (before ?? start) : start;
  return triggerBytes === undefined || !triggerReason ? undefined : { triggerBytes, triggerReason };
}

function describeTrigger({ triggerBytes, triggerReason }: Trigger): string {
  return `${formatBytes(triggerBytes)}, ${because(TRIGGER_REASONS, triggerReason)}.`;
}

/** What started a collection, and what it chose, as labelled rows. An older trace has none. */
export function describePace(
  reason: string,
  trigger: Trigger | null | undefined,
  pace: Pace | undefined,
): [label: string, text: string][] {
  const lead = reason === 'pace' ? 'After' : 'None. Otherwise it would have begun after';
  const started: [string, string][] = trigger ? [['trigger', `${lead} ${describeTrigger(trigger)}`]] : [];
  if (!pace) return started;
  const { search, countingCost, tracingCost } = pace;
  const costs =
    countingCost === undefined || tracingCost === undefined
      ? ''
      : ` Expected cost, in objects marked: ${formatCount(countingCost)} to count, ${formatCount(tracingCost)} to trace.`;
  return [
    ...started,
    [
      'search',
      `${lookUp(SEARCHES, search) || printable(search)}, ${because(SEARCH_REASONS, pace.searchReason)}.${costs}`,
    ],
    ['goal', `${formatBytes(pace.goalBytes)}, for about ${formatBytes(pace.estimatedLiveBytes)} alive`],
    ['next', `The next collection is due after ${describeTrigger(pace)}`],
  ];
}
