import type { TraceEvent } from '@slideheap/trace/events';
import { printable } from '../text.js';

export type RuleName =
  'cycles' | 'order' | 'phases' | 'search' | 'shares' | 'answers' | 'threads' | 'held' | 'time' | 'accounts';

/** What a rule can ask of the checker. */
export interface Referee {
  report(rule: RuleName, line: number, message: string): void;
  /** How to speak of a thread. */
  who(thread: number): string;
}

export interface Rule {
  accept(event: TraceEvent, line: number): void;
}

/** Two times on the collector's clock can disagree by this much, from rounding alone. */
export const ROUNDING_US = 0.5;
/** Each thread sets its own clock when it attaches, so two threads' times can disagree by more. */
export const SKEW_US = 1000;

export interface Named {
  readonly cycle: number;
  readonly handshake: string;
}

export function isSame(a: Named, b: Named | undefined): boolean {
  return a.cycle === b?.cycle && a.handshake === b.handshake;
}

export function titleOf({ cycle, handshake }: Named): string {
  return `the ${printable(handshake)} handshake of collection ${cycle}`;
}
