/** Sets of moments, as sorted intervals of which no two overlap or touch. */
import { countUpTo } from './search.js';

export type Interval = [start: number, end: number];

/** It is quick near the end of the set, where the intervals of a trace arrive. */
export function addInterval(set: Interval[], [start, end]: Interval): void {
  const limit = countUpTo(set.length, (index) => set[index][0], end);
  let first = limit;
  while (first > 0 && set[first - 1][1] >= start) first--;
  const merged: Interval =
    first < limit ? [Math.min(start, set[first][0]), Math.max(end, set[limit - 1][1])] : [start, end];
  set.splice(first, limit - first, merged);
}

export function union(intervals: readonly Interval[]): Interval[] {
  const set: Interval[] = [];
  for (const interval of intervals.toSorted((a, b) => a[0] - b[0])) addInterval(set, interval);
  return set;
}

/** The index of the interval that holds `time`, if one does. */
export function intervalAt(set: readonly Interval[], time: number): number | undefined {
  const index = countUpTo(set.length, (at) => set[at][0], time) - 1;
  return index >= 0 && time <= set[index][1] ? index : undefined;
}
