/** What `trace diff --json` prints. */
import type { Unit } from '@slideheap/figures/units';
import type { TraceHeader } from '@slideheap/trace/events';

export interface Side {
  readonly header: TraceHeader;
  /** The name of the section that was compared, or `null` for the whole trace. */
  readonly section: string | null;
  readonly durationUs: number;
  /** `null` if no mark has counted them. */
  readonly operations: number | null;
  readonly allocatedBytes: number;
  readonly collections: number;
  readonly threads: number;
  readonly notes: readonly string[];
}

export interface Difference {
  readonly key: string;
  readonly title: string;
  readonly unit: Unit;
  /** Whether the values are for one unit of work. */
  readonly perWork: boolean;
  /** `null` where a trace has no such figure. */
  readonly a: number | null;
  readonly b: number | null;
  /** How far `a` and `b` may lie apart by chance. `null` if the traces cannot tell. */
  readonly noise: number | null;
  readonly verdict: 'higher' | 'lower' | 'within-noise' | 'unknown';
}

export interface Diff {
  readonly a: Side;
  readonly b: Side;
  /** The unit of work. Time serves only if one of the traces has no other. */
  readonly work: 'operation' | 'byte' | 'second';
  /** The settings that differ. */
  readonly settings: readonly {
    readonly name: string;
    readonly a: Setting;
    readonly b: Setting;
  }[];
  readonly figures: readonly Difference[];
  /** One sentence for each figure that has changed by more than the noise. */
  readonly changes: readonly { readonly key: string; readonly text: string }[];
  readonly notes: readonly string[];
}

/** It is `null` in a trace that does not record it. */
export type Setting = string | number | boolean | null;
