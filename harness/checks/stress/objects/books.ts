/**
 * Transactions in a history. They span the containers, so they all have one target, the books, whose model has them all.
 * An order of these calls that gives their results shows that transactions and `heap.read` are strictly serialisable.
 *
 * Meanwhile plain calls read and write the key `OWN` of two containers, which no transaction touches, and no undo may disturb.
 */
import type { Token } from './world.js';

export const BOOKS = 'books';
export const OWN = 'own';
export const WITH_OWN_KEY = ['record', 'map'] as const;

export type Step = readonly [target: string, name: string, ...args: Token[]];

/** A transaction, or a nested one. */
export interface Plan {
  readonly steps: readonly (Step | Plan)[];
  /** It throws after its last step. */
  readonly fails?: boolean;
}

/** The heap, or the model. */
export interface Bookkeeper {
  transaction(body: () => void): void;
  /** Gives the result as `show` does. */
  call(step: Step): string;
}

const FAILURE = new Error('a planned failure');

/** Gives the results of all steps, undone or not. */
export function follow({ steps, fails }: Plan, keeper: Bookkeeper): string {
  const results: string[] = [];
  try {
    keeper.transaction(() => {
      for (const step of steps) results.push('steps' in step ? follow(step, keeper) : keeper.call(step));
      if (fails) throw FAILURE;
    });
  } catch (error) {
    if (error !== FAILURE) throw error;
  }
  return `(${results.join('; ')})`;
}

export function describePlan({ steps, fails }: Plan): string {
  const all = steps.map((step) => ('steps' in step ? describePlan(step) : step.map(String).join(' ')));
  return `(${[...all, ...(fails ? ['throw'] : [])].join('; ')})`;
}

/** A copy of a container, without the value that plain calls change. */
export function withoutOwn(contents: object): object {
  if (contents instanceof Map) return new Map([...contents].filter(([key]) => key !== OWN));
  return OWN in contents ? { ...contents, [OWN]: undefined } : contents;
}
