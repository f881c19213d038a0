import type { CycleTotals } from '@slideheap/trace';

/** What the phases have done in the present cycle. */
export type CycleWork = Record<
  Exclude<keyof CycleTotals, 'liveObjects' | 'liveBytes'> | 'marked' | 'stuck' | 'promoted',
  number
>;

export function noWork(): CycleWork {
  return {
    newObjects: 0,
    newBytes: 0,
    logEntries: 0,
    duplicateEntries: 0,
    reinforced: 0,
    logBytes: 0,
    candidates: 0,
    traced: 0,
    marked: 0,
    promoted: 0,
    stuck: 0,
    freedByCount: 0,
    freedByCycle: 0,
    freedByTrace: 0,
    freedBytes: 0,
    zeroCountTable: 0,
  };
}

/** The freed objects that had survived a cycle, in a plan that traces its new objects. */
export function diedOld({
  freedByCount,
  freedByCycle,
  freedByTrace,
  newObjects,
  promoted,
}: CycleWork): number {
  return freedByCount + freedByCycle + freedByTrace - (newObjects - promoted);
}
