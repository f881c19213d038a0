/**
 * The races that `slideheap explain` plays. A race says only what the threads do, and where each is held up. What the
 * engine makes of that is observed.
 */

/** The steps that `--without` can take out. `scripts/omissions.mjs` has the change that each makes in the engine. */
export const STEPS = {
  snooping: 'a thread that stores a reference during the handshakes marks its object as local',
  'snoop-handshake': 'the collector waits until every thread snoops',
  'first-handshake': 'the collector waits until every thread has handed over its log',
  'second-handshake': 'the collector waits for the stores that have seen an old dirty mark',
  'third-handshake':
    'the collector waits for the log entries that were begun before the second handshake ended',
  'fourth-handshake': 'the collector waits until every thread has marked its roots',
  consolidation: 'of several log entries for one object, the collector counts only the one that it points at',
  'second-look': 'after it has copied an object, a thread looks whether that is still clean',
  'logged-view': "trial deletion reads a dirty object's log entry, and not its present slots",
  'trial-deletion': 'the collector searches for garbage cycles',
  requeueing: 'a candidate that a root holds stays a candidate',
};

export const COLLECTOR = 'collector';
export const THREADS = ['T', 'U'] as const;
type Thread = (typeof THREADS)[number];

/** Each object has a slot `next` for a reference, and a slot `hits` for a number. */
export type Action =
  | { readonly kind: 'load' | 'touch'; readonly object: string }
  /** It stores the thread's root, or null. */
  | { readonly kind: 'store'; readonly object: string; readonly isNull: boolean }
  | { readonly kind: 'drop' | 'furnish' };

export interface Move {
  readonly actor: Thread | typeof COLLECTOR;
  /** Without it, the actor goes on from where it was held up. */
  readonly action?: Action;
  /** The yield point at which it is held up. The move also ends with its action or its collection, and when it must wait. */
  readonly until?: string;
}

export interface Race {
  readonly name: string;
  readonly needs: keyof typeof STEPS;
  readonly about: string;
  /** What the `next` of each object refers to at first. */
  readonly objects: Readonly<Record<string, string | null>>;
  readonly moves: readonly Move[];
}

/** The objects that globals hold, so that they never die. */
export const HELD = ['p', 'q'];

function movesOf(actor: Thread) {
  const does = (action: Action, until?: string): Move => ({ actor, action, until });
  return {
    loads: (object: string): Move => does({ kind: 'load', object }),
    stores: (object: string, until?: string): Move => does({ kind: 'store', object, isNull: false }, until),
    clears: (object: string, until?: string): Move => does({ kind: 'store', object, isNull: true }, until),
    touches: (object: string, until?: string): Move => does({ kind: 'touch', object }, until),
    drops: does({ kind: 'drop' }),
    furnishes: does({ kind: 'furnish' }),
    goesOn: { actor },
  };
}

const [T, U] = THREADS.map(movesOf);
const COLLECTS: Move = { actor: COLLECTOR };

function collectsUntil(until: string): Move {
  return { actor: COLLECTOR, until };
}

/** Comes before each race, and leaves its objects counted and clean. */
export const PROLOGUE: readonly Move[] = [T.furnishes, U.furnishes, COLLECTS, COLLECTS, COLLECTS];

const TWO_ENTRIES: readonly Move[] = [
  T.touches('p'),
  T.loads('q'),
  collectsUntil('first: done'),
  T.stores('p', 'store: dirty'),
  COLLECTS,
  U.touches('p', 'log: copied'),
  T.goesOn,
  T.drops,
  COLLECTS,
  T.touches('p', 'log: still clean'),
  U.goesOn,
  COLLECTS,
  T.goesOn,
  COLLECTS,
  COLLECTS,
  T.clears('p'),
  COLLECTS,
];

export const RACES: readonly Race[] = [
  {
    name: 'moving-reference',
    needs: 'snooping',
    about:
      'The only reference to x moves from p to q while the view is taken, so that the view has it in neither.',
    objects: { p: 'x', q: null, x: null },
    moves: [
      T.loads('p'),
      T.clears('p'),
      collectsUntil('second: done'),
      T.stores('q'),
      T.drops,
      COLLECTS,
      COLLECTS,
    ],
  },
  {
    name: 'late-snooper',
    needs: 'snoop-handshake',
    about: 'U is slow in a store, and has not begun to snoop, when T logs the same object.',
    objects: { p: 'x', q: null, x: null },
    moves: [
      U.loads('p'),
      U.clears('p'),
      U.stores('q', 'store: start'),
      COLLECTS,
      T.touches('q'),
      U.goesOn,
      U.drops,
      COLLECTS,
      COLLECTS,
    ],
  },
  {
    name: 'unfinished-entry',
    needs: 'first-handshake',
    about: 'T is still writing a log entry when the collector wants the logs.',
    objects: { p: 'x', q: null, x: null },
    moves: [
      T.loads('p'),
      collectsUntil('snoop: done'),
      T.stores('q', 'log: copied'),
      COLLECTS,
      T.goesOn,
      T.drops,
      COLLECTS,
      T.clears('p'),
      COLLECTS,
      COLLECTS,
    ],
  },
  {
    name: 'stale-dirty-mark',
    needs: 'second-handshake',
    about:
      'T finds p dirty, but writes only after the collector has made p clean. Two entries for p then disagree.',
    objects: { p: null, q: 'x', x: null },
    moves: TWO_ENTRIES,
  },
  {
    name: 'entries-disagree',
    needs: 'third-handshake',
    about:
      'U copies p before a late write of T, and T copies it after. Which entry counts must be settled before the view is read.',
    objects: { p: null, q: 'x', x: null },
    moves: TWO_ENTRIES,
  },
  {
    name: 'held-by-a-root',
    needs: 'fourth-handshake',
    about: 'Only a root of T holds x, and roots are not counted.',
    objects: { p: 'x', q: null, x: null },
    moves: [T.loads('p'), T.clears('p'), COLLECTS, T.stores('q'), T.drops, COLLECTS],
  },
  {
    name: 'two-threads-log',
    needs: 'consolidation',
    about: 'T and U both find p clean, and both log it.',
    objects: { p: 'x', q: 'x', x: null },
    moves: [T.clears('p', 'log: still clean'), U.clears('p'), T.goesOn, COLLECTS],
  },
  {
    name: 'stale-copy',
    needs: 'second-look',
    about: 'T finds p clean, but copies it only after U has logged and changed it.',
    objects: { p: 'x', q: null, x: null },
    moves: [T.touches('p', 'log: copy'), U.clears('p'), T.goesOn, COLLECTS, COLLECTS],
  },
  {
    name: 'dead-cycle',
    needs: 'trial-deletion',
    about: 'a and b refer to each other, so their counts stay above zero when nothing else does.',
    objects: { p: 'a', q: null, a: 'b', b: 'a' },
    moves: [T.clears('p'), COLLECTS, COLLECTS],
  },
  {
    name: 'changing-cycle',
    needs: 'logged-view',
    about: 'T takes b out of a live cycle, in the middle of the trial deletion of that cycle.',
    objects: { p: 'a', q: 'a', a: 'b', b: 'a' },
    moves: [
      T.clears('q'),
      collectsUntil('mark: done'),
      T.loads('a'),
      T.stores('q'),
      T.clears('a'),
      T.drops,
      COLLECTS,
      COLLECTS,
    ],
  },
  {
    name: 'cycle-in-a-root',
    needs: 'requeueing',
    about: 'Only a root of T holds a cycle, which dies without any decrement when T drops that root.',
    objects: { p: 'a', q: null, a: 'b', b: 'a' },
    moves: [T.loads('p'), T.clears('p'), COLLECTS, T.drops, COLLECTS, COLLECTS],
  },
];
