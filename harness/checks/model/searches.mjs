/** Every search, and how it must end. heap.pml and termination.pml explain the bounds. */
import { DEADLOCK, SAFE } from './spin.mjs';

const HARM = 'a reachable object is freed';
const EARLY_END = 'a thread ends while work is left';
const TWO_AT_WORK = "two threads work on one owner's objects";
const WITNESS = 'the witness';

const SC = { BUFFER: 0 };
/** A write makes at most two buffered stores, so four writes never wait for room. */
const X86 = { BUFFER: 8 };
const ONE_SLOT = { OBJECTS: 2, PARENTS: 1, SLOTS: 1, WRITES: 4 };
const TWO_SLOTS = { OBJECTS: 2, PARENTS: 1, SLOTS: 2, WRITES: 3 };
const TWO_PARENTS = { OBJECTS: 2, PARENTS: 2, SLOTS: 1, WRITES: 3 };
const THREE_OBJECTS = { OBJECTS: 3, PARENTS: 2, SLOTS: 1, WRITES: 3 };
const UNBOUNDED = { ...ONE_SLOT, WRITES: 0 };
const IDLING = { ...ONE_SLOT, WRITES: 3, IDLING: 1 };
/** One old object, and room for a new one that has a slot too. */
const NURSERY = { ...TWO_PARENTS, OLD: 1, YOUNG: 1 };
const LARGER_NURSERY = { ...THREE_OBJECTS, OLD: 1, YOUNG: 1 };

const TWO_OWNERS = { OWNERS: 2, REFERENCES: 8, QUEUE: 1, PARCEL: 2, BACKLOG: 2 };
const THREE_OWNERS = { ...TWO_OWNERS, OWNERS: 3, REFERENCES: 2 };
const THREE_BACKED_UP = { OWNERS: 3, REFERENCES: 3, QUEUE: 1, PARCEL: 1, BACKLOG: 1, SIMPLE_BELL: 1 };

const file = 'sliding-views.pml';

function safe(name, ...parts) {
  return { name, file, defines: Object.assign({}, ...parts), expected: SAFE, large: true };
}

function broken(name, flag, ...parts) {
  const defines = Object.assign({ ...ONE_SLOT, ...SC, HARM_ONLY: 1, [flag]: 1 }, ...parts);
  return { name, file, defines, expected: HARM };
}

function reaches(name, witness, ...parts) {
  const defines = Object.assign({ ...ONE_SLOT, ...SC, WITNESS: witness }, ...parts);
  return { name, file, defines, expected: WITNESS };
}

function litmus(name, defines, expected) {
  return { name, file: 'litmus.pml', defines, expected };
}

function crew(name, expected, ...parts) {
  const defines = Object.assign({}, ...parts);
  return { name: `crew-${name}`, file: 'termination.pml', defines, expected, large: expected === SAFE };
}

export const SEARCHES = [
  safe('sc-unbounded', SC, UNBOUNDED),
  safe('sc-two-slots', SC, TWO_SLOTS, { WRITES: 4 }),
  safe('sc-three-objects', SC, THREE_OBJECTS),
  safe('sc-abandoning', SC, ONE_SLOT, { ABANDONING: 1 }),
  safe('x86-one-slot', X86, ONE_SLOT),
  safe('x86-two-slots', X86, TWO_SLOTS),
  safe('x86-two-parents', X86, TWO_PARENTS),
  safe('x86-idling', X86, IDLING),

  safe('clearing-sc', SC, UNBOUNDED, { CLEARING: 1 }),
  safe('clearing-x86', X86, NURSERY, { CLEARING: 1 }),
  safe('young-unbounded', SC, UNBOUNDED, { YOUNG: 1 }),
  safe('young-two-parents', SC, NURSERY, { WRITES: 4 }),
  safe('young-three-objects', SC, LARGER_NURSERY),
  safe('young-x86', X86, NURSERY),
  safe('sticky-sc', SC, NURSERY, { STICKY: 1, WRITES: 4 }),
  safe('sticky-x86', X86, NURSERY, { STICKY: 1 }),

  safe('no-reinforcement-sc', SC, UNBOUNDED, { NO_REINFORCEMENT: 1 }),
  safe('no-reinforcement-two-slots', SC, TWO_SLOTS, { WRITES: 4, NO_REINFORCEMENT: 1 }),
  safe('no-reinforcement-x86', X86, ONE_SLOT, { NO_REINFORCEMENT: 1 }),

  broken('no-snooping', 'NO_SNOOPING'),
  broken('no-snooping-x86', 'NO_SNOOPING', X86),
  broken('no-constructor-snooping', 'NO_CONSTRUCTOR_SNOOPING'),
  broken('no-snoop-handshake', 'NO_SNOOP_HANDSHAKE'),
  broken('no-second-look', 'NO_SECOND_LOOK'),
  broken('no-second-look-x86', 'NO_SECOND_LOOK', X86),
  broken('no-second-handshake', 'NO_SECOND_HANDSHAKE'),
  broken('no-third-handshake', 'NO_THIRD_HANDSHAKE'),
  broken('no-consolidation', 'NO_CONSOLIDATION', TWO_PARENTS),
  broken('live-slots-as-view', 'LIVE_SLOTS_AS_VIEW'),
  broken('later-stamp-clean', 'LATER_STAMP_CLEAN', NURSERY, { WRITES: 4 }),
  broken('no-local-seeds', 'NO_LOCAL_SEEDS', NURSERY),
  broken('no-early-arrivals', 'NO_EARLY_ARRIVALS', NURSERY),
  broken('no-early-arrivals-sticky', 'NO_EARLY_ARRIVALS', NURSERY, { STICKY: 1 }),
  {
    name: 'no-dirty-seeds',
    file,
    defines: { ...SC, ...NURSERY, NO_DIRTY_SEEDS: 1 },
    expected: 'an entry outlives its object',
  },

  reaches('frees-a-child', 'FREED_CHILD'),
  reaches('reuses-a-cell', 'REUSED_CELL'),
  reaches('logs-twice', 'DUPLICATE_ENTRY'),
  reaches('clears-by-mistake', 'CLEARED_BY_MISTAKE', { NO_REINFORCEMENT: 1 }),
  reaches('reinforces', 'REINFORCED'),
  reaches('views-from-log', 'VIEW_FROM_LOG'),
  reaches('misses-a-buffered-pointer', 'BUFFERED_LOG_POINTER', X86),
  reaches('logs-ahead', 'LOGGED_AHEAD', NURSERY),
  reaches('sweeps', 'SWEPT', NURSERY),
  reaches('traces-a-child', 'TRACED_CHILD', LARGER_NURSERY),
  reaches('arrives-early', 'EARLY_ARRIVAL', NURSERY),
  reaches('answers-for-idle', 'ANSWERED_FOR_IDLE', IDLING),

  litmus('litmus-sc', SC, SAFE),
  litmus('litmus-x86', X86, 'a load overtakes a store'),
  litmus('litmus-x86-fenced', { ...X86, FENCE: 1 }, SAFE),

  crew('two', SAFE, TWO_OWNERS),
  crew('two-longer-queues', SAFE, TWO_OWNERS, { QUEUE: 2, BACKLOG: 3 }),
  crew('three', SAFE, THREE_OWNERS),
  crew('three-backed-up', SAFE, THREE_BACKED_UP),

  crew('count-after-put', EARLY_END, TWO_OWNERS, { COUNT_AFTER_PUT: 1 }),
  crew('subtract-first', EARLY_END, TWO_OWNERS, { SUBTRACT_FIRST: 1 }),
  crew('alone-too-soon', TWO_AT_WORK, TWO_OWNERS, { ALONE_TOO_SOON: 1, OVERLAP_ONLY: 1 }),
  crew('no-collecting-in-wait', DEADLOCK, TWO_OWNERS, { NO_COLLECTING_IN_WAIT: 1 }),
  crew('no-second-look', DEADLOCK, TWO_OWNERS, { NO_SECOND_LOOK: 1 }),
  crew('no-ring-at-end', DEADLOCK, TWO_OWNERS, { NO_RING_AT_END: 1 }),
  crew('no-ring-at-one', DEADLOCK, TWO_OWNERS, { NO_RING_AT_ONE: 1 }),
  crew('asleep-read-first', DEADLOCK, TWO_OWNERS, { ASLEEP_READ_FIRST: 1 }),

  crew('fills-a-queue', WITNESS, THREE_OWNERS, { WITNESS: 'FULL_QUEUE' }),
  crew('waits-for-room', WITNESS, TWO_OWNERS, { WITNESS: 'BACKLOG_WAIT' }),
  crew('three-wait-for-room', WITNESS, THREE_BACKED_UP, { WITNESS: 'BACKLOG_WAIT' }),
  crew('passes-oddments', WITNESS, THREE_OWNERS, { WITNESS: 'ODDMENTS' }),
  crew('works-alone', WITNESS, THREE_OWNERS, { WITNESS: 'ALONE' }),
];
