/** Why the pacer chose as it did, in sentences. The summary and the viewer both show these. */

import { formatBytes, formatCount } from '@slideheap/figures/units';
import type { Pace } from '@slideheap/trace/events';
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
  plan: 'this plan always traces',
  full: 'the collection is a full one',
  affordable: 'other work has made up for what the last search traced in vain',
  growth: 'the heap has grown, and the growth may be garbage',
  age: 'garbage may wait no longer',
  cheaper: 'it costs less than counting',
  forced: 'a test asked for it',
  'no-candidates': 'there are no candidates',
  restart: 'a new collector has no counts',
  'put-off': 'none is due yet',
};

function because(sentences: Readonly<Record<string, string>>, reason: string): string {
  return `because ${lookUp(sentences, reason) || `of "${printable(reason)}"`}`;
}

/** A collection's choices, as labelled rows. An older trace has none. */
export function describePace(pace: Pace | undefined): [label: string, text: string][] {
  if (!pace) return [];
  const { search, countingCost, tracingCost } = pace;
  const costs =
    countingCost === undefined || tracingCost === undefined
      ? ''
      : ` Expected cost, in objects marked: ${formatCount(countingCost)} to count, ${formatCount(tracingCost)} to trace.`;
  return [
    [
      'search',
      `${lookUp(SEARCHES, search) || printable(search)}, ${because(SEARCH_REASONS, pace.searchReason)}.${costs}`,
    ],
    ['goal', `${formatBytes(pace.goalBytes)}, for about ${formatBytes(pace.estimatedLiveBytes)} alive`],
    ['trigger', `After ${formatBytes(pace.triggerBytes)}, ${because(TRIGGER_REASONS, pace.triggerReason)}.`],
  ];
}
