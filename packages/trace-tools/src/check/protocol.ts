/** What a collection must look like, for the plan and the view that a header names. */
import type { TraceHeader } from '@slideheap/trace/events';

/** A phase may run once the handshake `after` is complete, and until `before` is requested. */
interface Window {
  readonly after: string;
  readonly before?: string;
}

export interface Protocol {
  readonly handshakes: readonly string[];
  /** Phases that are not named here may run between any two handshakes. */
  readonly windows: ReadonlyMap<string, Window>;
  /** The phases that every collection has. */
  readonly required: readonly string[];
  /** No thread may be held for another's sake. */
  readonly onTheFly: boolean;
  /** That of the collection with which a collector takes over from a dead one. */
  readonly recovery?: Protocol;
}

/** For each plan, the phases in which every collection finds garbage and frees it. */
const FREES_IN = new Map([
  ['rc', ['release']],
  ['age-oriented', ['trace', 'sweep', 'release']],
  ['generational', ['trace', 'sweep']],
  ['mark-sweep', ['trace', 'sweep']],
  ['none', []],
]);
/** A phase on the left must not come before one on the right in the same collection. */
export const COMES_AFTER = new Map([
  ['clear', ['adopt']],
  ['count', ['consolidate']],
  ['remember', ['consolidate']],
  ['trace', ['consolidate', 'count', 'remember']],
  ['sweep', ['trace']],
  ['release', ['count', 'trace']],
  ['mark', ['release']],
  ['blacken', ['mark']],
  ['scan', ['mark', 'blacken']],
  ['collect', ['scan']],
]);
/** Once a collection has had one of these, every later one has. A heap may never have anchors, and the first traces had no `publish`. */
export const LASTING = ['anchors', 'publish'];
/** A `publish` must follow each of these. */
export const FREEING = ['sweep', 'release', 'collect'];
const TAKING = ['adopt', 'clear'];
/** These read the view or free objects, so the view must be complete. */
const ON_THE_VIEW = [
  'count',
  'remember',
  'trace',
  'sweep',
  'release',
  'mark',
  'blacken',
  'scan',
  'collect',
  'publish',
];

function windows(...groups: (readonly [phases: readonly string[], Window])[]): Map<string, Window> {
  return new Map(groups.flatMap(([phases, window]) => phases.map((phase) => [phase, window])));
}

function recoveryOn(view: string, plan: string): Protocol {
  const stopped: Window = { after: 'stop', before: 'resume' };
  return {
    handshakes: ['resume', 'stop', 'resume'],
    windows: windows(
      [['rebuild', 'anchors'], stopped],
      [ON_THE_VIEW, view === 'stop-the-world' ? stopped : { after: 'resume' }],
    ),
    required: plan === 'none' ? ['rebuild'] : ['rebuild', 'trace', 'sweep'],
    onTheFly: false,
  };
}

/** Returns nothing for a plan or a view that this version does not know. */
export function protocolOf({ plan, view }: TraceHeader): Protocol | undefined {
  const freeing = FREES_IN.get(plan);
  if (!freeing) return undefined;
  if (view === 'sliding')
    return {
      handshakes: ['snoop', 'first', 'second', 'third', 'fourth'],
      windows: windows(
        [TAKING, { after: 'first', before: 'second' }],
        [['reinforce'], { after: 'second', before: 'third' }],
        [['anchors'], { after: 'snoop', before: 'fourth' }],
        [['consolidate', ...ON_THE_VIEW], { after: 'fourth' }],
      ),
      required: [...TAKING, 'reinforce', 'consolidate', ...freeing],
      onTheFly: true,
      recovery: recoveryOn(view, plan),
    };
  if (view !== 'snapshot' && view !== 'stop-the-world') return undefined;
  const stopped: Window = { after: 'stop', before: 'resume' };
  const keepsLog = view === 'snapshot' || (plan !== 'mark-sweep' && plan !== 'none');
  return {
    handshakes: ['stop', 'resume'],
    windows: windows(
      [[...TAKING, 'anchors'], stopped],
      [ON_THE_VIEW, view === 'snapshot' ? { after: 'resume' } : stopped],
    ),
    required: [...(keepsLog ? TAKING : ['adopt']), ...freeing],
    onTheFly: false,
    recovery: recoveryOn(view, plan),
  };
}
