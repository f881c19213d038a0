/** The lives of the objects that `heap.follow` was given, in plain words. */
import type { ObjectState, TraceEvent } from '@slideheap/trace/events';
import { lookUp } from './glossary.js';
import { printable } from './text.js';

export interface Change {
  readonly t: number;
  readonly cycle: number;
  /** A phase, a handshake, `threads`, or `follow` for the state in which the collector first saw the object. */
  readonly step: string;
  readonly text: string;
}

export interface Life {
  readonly label: string;
  readonly address: number;
  readonly changes: Change[];
  /** How many changes are left out, after the first `FIRST_KEPT`. */
  omitted: number;
  /** It is `null` if the object outlasts the trace. */
  freedBy: string | null;
}

export const FIRST_KEPT = 8;

const DIRTY = { new: 'is new', logged: 'is dirty', clean: 'is clean' };
const FLAGS = [
  ['local', 'is local', 'is no longer local'],
  ['inTable', 'waits in the zero-count table', 'leaves the zero-count table'],
  ['candidate', 'becomes a candidate', 'is no longer a candidate'],
  ['uncounted', 'is no longer counted', 'is counted again'],
] as const;
const CAUSES = {
  count: 'is freed, because it has no count and is not local',
  cycle: 'is freed by trial deletion, because only a garbage cycle held it',
  trace: 'is freed, because the trace did not reach it',
  restart: 'was freed by a collector that has died',
};
const UNCHANGED = { colour: 'black', local: false, candidate: false, inTable: false } as const;

/** What completes a sentence that begins with the object's name. It is empty if nothing has changed. */
export function describeChange(before: ObjectState | undefined, after: ObjectState): string {
  const was: Partial<ObjectState> = before ?? UNCHANGED;
  const count = before ? `goes from count ${before.count} to ${after.count}` : `has count ${after.count}`;
  return new Intl.ListFormat('en-GB').format([
    ...(was.count === after.count ? [] : [count]),
    ...(was.dirty === after.dirty ? [] : [lookUp(DIRTY, after.dirty) || `is ${printable(after.dirty)}`]),
    ...(was.colour === after.colour ? [] : [`turns ${printable(after.colour)}`]),
    ...FLAGS.flatMap(([flag, set, cleared]) =>
      Boolean(was[flag]) === Boolean(after[flag]) ? [] : after[flag] ? set : cleared,
    ),
  ]);
}

export function describeFreeing(cause: string): string {
  return lookUp(CAUSES, cause) || `is freed by "${printable(cause)}"`;
}

interface Limits {
  readonly objects: number;
  readonly changes: number;
}

export class Lives {
  readonly list: Life[] = [];
  /** How many lives there are beyond the limit. */
  unlisted = 0;
  private readonly open = new Map<string, { readonly life?: Life; readonly state: ObjectState }>();

  /** `isWanted` chooses the changes to keep. */
  constructor(
    private readonly isWanted: (event: Extract<TraceEvent, { type: 'object' }>) => boolean,
    private readonly limits: Limits = { objects: Infinity, changes: Infinity },
  ) {}

  accept(event: TraceEvent): void {
    if (event.type !== 'object') return;
    const { t, cycle, step, label, address, state, freedBy = 'restart' } = event;
    const key = `${address} ${label}`;
    const known = this.open.get(key);
    let life = known?.life;
    if (this.isWanted(event)) {
      if (!life && this.list.length < this.limits.objects) {
        life = { label, address, changes: [], omitted: 0, freedBy: null };
        this.list.push(life);
      } else if (!known) this.unlisted++;
      const text = state ? describeChange(known?.state, state) : describeFreeing(freedBy);
      if (life && text) this.add(life, { t, cycle, step, text });
    }
    if (state) this.open.set(key, { life, state });
    else this.open.delete(key);
    if (life && !state) life.freedBy = freedBy;
  }

  private add(life: Life, change: Change): void {
    if (life.changes.push(change) <= this.limits.changes) return;
    life.changes.splice(FIRST_KEPT, 1);
    life.omitted++;
  }
}

/** Says in which step a change took place. */
export function placeOf({ cycle, step }: Change): string {
  if (step === 'follow') return 'when first seen';
  return step === 'threads' ? 'by a store' : `collection ${cycle}, ${printable(step)}`;
}
