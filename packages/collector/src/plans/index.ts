/** What each plan does with a view. */
import type { Plan } from '@slideheap/heap';
import type { Engine } from '../engine.js';
import { collectByAge } from './age-oriented.js';
import { traceAndRecount } from './cycles.js';
import { collectByGeneration, traceGenerations } from './generational.js';
import { markAndSweep } from './mark-sweep.js';
import { countReferences } from './reference-counting.js';

interface Outline {
  /** A `full` cycle frees all that was garbage when it began. */
  collect(engine: Engine, full: boolean): void;
  /** The first cycle of a collector that has taken over, and knows nothing of earlier ones. */
  recover(engine: Engine): void;
}

/** `plan: 'none'`. Only a full heap and `collect()` start a cycle, which brings the accounts up to date. */
function freeNothing({ publish }: Engine): void {
  publish();
}

export const PLANS: Record<Plan, Outline> = {
  rc: { collect: countReferences, recover: traceAndRecount },
  'age-oriented': { collect: collectByAge, recover: traceAndRecount },
  generational: { collect: collectByGeneration, recover: traceGenerations },
  'mark-sweep': { collect: markAndSweep, recover: markAndSweep },
  none: { collect: freeNothing, recover: freeNothing },
};
