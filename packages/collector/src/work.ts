import type { CycleTotals } from '@slideheap/trace';

/** What the phases have done in the present cycle. */
export type CycleWork = Record<
  Exclude<keyof CycleTotals, 'liveObjects' | 'liveBytes'> | 'marked' | 'stuck',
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
    stuck: 0,
    freedByCount: 0,
    freedByCycle: 0,
    freedByTrace: 0,
    freedBytes: 0,
    zeroCountTable: 0,
  };
}
