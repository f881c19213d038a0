import type { Algorithm } from '@slideheap/heap';
import type { Job, Outcome } from './job.js';
import type { Judge } from './judge.js';
import { type Script, ScriptPolicy } from './script.js';
import type { Policy, Stage } from './stage.js';

/** What one thread does in a schedule of one level. The collector's thread judges, and the others play. */
export interface Part {
  readonly policy: Policy;
  readonly script: ScriptPolicy<never> | undefined;
  judge(stage: Stage, algorithm: Algorithm): Judge;
  play(stage: Stage): void | Promise<void>;
  /** It fills as the thread plays, so that a thread that is killed has something to report too. */
  readonly report?: Pick<Outcome, 'history' | 'exposed'>;
}

/** The policy of the job's directed case, if it has one. A case's totals are those of its own collector. */
export function scriptOf<P>(
  { script, collector }: Job,
  cases: Record<string, Script<P>>,
): ScriptPolicy<P> | undefined {
  if (script === undefined) return undefined;
  return new ScriptPolicy(collector ? { moves: cases[script].moves } : cases[script]);
}
