/** What a cycle must look like, for the plan and the view that a header names. */
import type { TraceHeader } from '../../../src/events.js';

/** A phase may run once the handshake `after` is complete, and until `before` is requested. */
export interface Window {
  readonly after: string;
  readonly before?: string;
}

export interface Protocol {
  readonly handshakes: readonly string[];
  /** Phases that are not named here may run between any two handshakes. */
  readonly windows: ReadonlyMap<string, Window>;
  /** The phases that every cycle has. */
  readonly required: readonly string[];
  /** No thread may be held for another's sake. */
  readonly onTheFly: boolean;
}

const PLANS = ['rc', 'age-oriented', 'mark-sweep'];
/** These read the view or free objects, so the view must be complete. */
const ON_THE_VIEW = ['count', 'release', 'mark', 'blacken', 'scan', 'collect'];

function windows(...groups: (readonly [phases: readonly string[], Window])[]): Map<string, Window> {
  return new Map(groups.flatMap(([phases, window]) => phases.map((phase) => [phase, window])));
}

function stopping(working: Window): Omit<Protocol, 'required'> {
  return {
    handshakes: ['stop', 'resume'],
    windows: windows([['adopt', 'clear', 'consolidate'], { after: 'stop' }], [ON_THE_VIEW, working]),
    onTheFly: false,
  };
}

/** Returns nothing for a view that this version does not know. */
export function protocolOf({ plan, view }: TraceHeader): Protocol | undefined {
  if (!PLANS.includes(plan)) return undefined;
  if (view === 'snapshot') return { ...stopping({ after: 'stop' }), required: [] };
  if (view === 'stop-the-world') return { ...stopping({ after: 'stop', before: 'resume' }), required: [] };
  if (view !== 'sliding') return undefined;
  return {
    handshakes: ['snoop', 'first', 'second', 'third', 'fourth'],
    windows: windows(
      [['adopt', 'clear'], { after: 'first', before: 'second' }],
      [['reinforce'], { after: 'second', before: 'third' }],
      [['consolidate', ...ON_THE_VIEW], { after: 'fourth' }],
    ),
    required: ['clear', 'reinforce'],
    onTheFly: true,
  };
}
