/**
 * Notices `(x.list ??= []).push(1)` and its kin, which change the plain container and not its copy in the heap.
 *
 * It remembers the last few empty containers that were assigned, and looks at each when a newer one takes its place,
 * and when the job and the turn end. An assignment of anything else costs one comparison.
 */
import { describe } from '@slideheap/heap';
import type { Handle } from '../handles/handle.js';
import type { LevelHost } from '../handles/host.js';
import { type Draft, type DraftKind, DraftNode } from './draft.js';
import type { Warnings } from './warnings.js';

const WATCHED = 32;
/** A stack costs several times as much as the assignment. Without one, the warning names only the key. */
const STACKS_A_SECOND = 50;

const EMPTY: Partial<Record<DraftKind, string>> = {
  array: '[]',
  object: '{}',
  map: 'new Map()',
  set: 'new Set()',
};

/** How a value was assigned. */
export type Assignment = 'property' | 'entry' | 'push';

interface Watch {
  source: object | undefined;
  kind: DraftKind;
  assignment: Assignment;
  /** The address of the shared object that it was assigned to. */
  holder: number;
  key: unknown;
  origin: Error | null;
}

function isFilled(source: object, kind: DraftKind): boolean {
  try {
    if (kind === 'array') return (source as unknown[]).length > 0;
    return kind === 'object' ? Object.keys(source).length > 0 : (source as Set<unknown>).size > 0;
  } catch {
    // It is a proxy of the user's, and this is no place for its errors.
    return false;
  }
}

function messageFor({ kind, assignment, key }: Watch): string {
  const empty = EMPTY[kind];
  const [place, wayOut] = {
    property: [`assigned to ${describe(key)}`, `assign heap.create(${empty}), or read the property back`],
    entry: [`set under the Map key ${describe(key)}`, `use map.getOrInsert(key, ${empty})`],
    push: ['added to an array', `add heap.create(${empty})`],
  }[assignment];
  return `A write was lost: the plain ${empty} that was ${place} has been changed since, but the heap holds a copy of it. To change the shared one, ${wayOut}.`;
}

export function createLostWrites({ defer }: Pick<LevelHost, 'defer'>, warnings: Warnings) {
  const watches = Array.from(
    { length: WATCHED },
    (): Watch => ({
      source: undefined,
      kind: 'array',
      assignment: 'push',
      holder: 0,
      key: undefined,
      origin: null,
    }),
  );
  let next = 0;
  /** How many of the watches this turn has used. */
  let used = 0;
  let stacksLeft = STACKS_A_SECOND;
  let second = 0;

  function look(watch: Watch): void {
    if (watch.source === undefined || !isFilled(watch.source, watch.kind)) return;
    watch.source = undefined;
    warnings.give('SLIDEHEAP_LOST_WRITE', messageFor(watch), watch.origin);
  }

  function lookAtAll(): void {
    for (let i = 0; i < used; i++) look(watches[(next + i) % used]);
  }

  function endTurn(): void {
    lookAtAll();
    for (; used > 0; used--)
      Object.assign(watches[used - 1], { source: undefined, key: undefined, origin: null });
    next = 0;
  }

  function beginTurn(): void {
    void Promise.resolve().then(lookAtAll);
    defer(endTurn);
    const now = Math.floor(Date.now() / 1000);
    if (now !== second) stacksLeft = STACKS_A_SECOND;
    second = now;
  }

  function watchEmpty(
    { source, kind }: DraftNode,
    assignment: Assignment,
    holder: number,
    key: unknown,
  ): void {
    if (EMPTY[kind] === undefined || warnings.wasGiven('SLIDEHEAP_LOST_WRITE')) return;
    if (used === 0) beginTurn();
    if (used < WATCHED) used++;
    const watch = watches[next];
    look(watch);
    next = (next + 1) % WATCHED;
    watch.source = source;
    watch.kind = kind;
    watch.assignment = assignment;
    watch.holder = holder;
    watch.key = key;
    watch.origin = stacksLeft > 0 ? new Error() : null;
    if (stacksLeft > 0) stacksLeft--;
  }

  /** A container has lost nothing if its place is assigned again, or if it goes into the same object once more. */
  function forgive(source: object | undefined, assignment: Assignment, holder: number, key: unknown): void {
    for (let i = 0; i < used; i++) {
      const watch = watches[i];
      if (watch.holder !== holder) continue;
      const isSamePlace = assignment !== 'push' && watch.assignment === assignment && watch.key === key;
      if (isSamePlace || (watch.assignment === 'push' && watch.source === source)) watch.source = undefined;
    }
  }

  /** Call it with the draft of each value that is assigned, before the thread enters the heap. It returns the draft. */
  function note(drafted: Draft, assignment: Assignment, { address }: Handle, key: unknown): Draft {
    if (typeof drafted !== 'object' || drafted === null) return drafted;
    const node = drafted instanceof DraftNode ? drafted : undefined;
    if (node?.count === 0) watchEmpty(node, assignment, address, key);
    else if (used > 0) forgive(node?.source, assignment, address, key);
    return drafted;
  }

  return { note };
}

export type LostWrites = ReturnType<typeof createLostWrites>;
