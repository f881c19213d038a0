/** Every collector that the options can make, but for those that leak on purpose. Each suite runs over this list, so a new choice is tested unasked. */

import type { HeapOptions } from 'slideheap';
import {
  type Algorithm,
  CANDIDATE_DELAYS,
  CYCLE_FILTERS,
  CYCLE_METHODS,
  keepsCounts,
  PLANS,
  VIEWS,
} from '../../../packages/heap/src/algorithm.js';

export type Collector = Pick<
  HeapOptions,
  'plan' | 'view' | 'cycles' | 'cycleFilters' | 'candidateDelay' | 'prefetch'
>;

/** Each plan on each view, with each way to free cycles. */
export const COLLECTORS: readonly Collector[] = PLANS.flatMap((plan) =>
  VIEWS.flatMap((view): Collector[] =>
    keepsCounts({ plan }) ? CYCLE_METHODS.map((cycles) => ({ plan, view, cycles })) : [{ plan, view }],
  ),
).filter(({ plan, cycles }) => plan !== 'none' && cycles !== 'none');

/** Each set of cycle filters with each delay, and Bacon and Rajan's policy. */
export const TRIAL_POLICIES: readonly Collector[] = [
  { cycleFilters: 'bacon-rajan' },
  ...CANDIDATE_DELAYS.flatMap((candidateDelay) =>
    Array.from({ length: 2 ** CYCLE_FILTERS.length }, (_, bits) => ({
      candidateDelay,
      cycleFilters: CYCLE_FILTERS.filter((_, bit) => bits & (1 << bit)),
    })),
  ),
];

export function nameOf({ plan, view, cycles }: Collector | Algorithm): string {
  return [plan, view, cycles].filter((name) => name && name !== 'none').join('/');
}
