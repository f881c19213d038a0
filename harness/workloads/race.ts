/**
 * All threads overwrite, move and read the same few slots, with no lock.
 *
 * A cell that is freed too early and used again has a perfectly good checksum: its new one. Three things
 * expose it. A cell records its twin's checksum. A thread remembers the checksum of a cell that it holds
 * across safepoints. And a checksum covers the cell's role: two of every three cells are twins or decoys,
 * which no slot may ever lead to.
 */
import { arrayOf, globalSlot, type Mutator, NULL, type Ref, ref, struct } from 'slideheap';
import { mix } from './random.js';
import { type Context, expectEqual, type Workload } from './workload.js';

export const Cell = struct('Cell', {
  thread: 'int32',
  serial: 'int32',
  checksum: 'int32',
  /** Never changes, and no other cell has the same twin. */
  twin: ref('Cell'),
  twinChecksum: 'int32',
  /** Raced on, like a slot. A twin's may point back at its cell. */
  next: ref('Cell'),
});
const Slots = arrayOf(Cell);
export const slots = globalSlot('race.slots', Slots);

type CellRef = Ref<'Cell'>;

const SHARED = 0;
const TWIN = 1;
const DECOY = 2;

const SLOTS = 8;
const MOVES_PER_OPERATION = 8;
/** How far a reader follows `next`, which may run in a circle. */
const WALK = 4;
const LIVE_BYTES = 4096;

function checksumOf(role: number, thread: number, serial: number, twinChecksum: number): number {
  return mix(mix(mix(role, thread), serial), twinChecksum);
}

function checkRole(m: Mutator, cell: CellRef, role: number): number {
  const checksum = m.getInt(cell, Cell.checksum);
  const thread = m.getInt(cell, Cell.thread);
  const expected = checksumOf(role, thread, m.getInt(cell, Cell.serial), m.getInt(cell, Cell.twinChecksum));
  expectEqual(checksum, expected, 'the checksum of a cell');
  return checksum;
}

/** Checks a cell that came from a slot, and returns its checksum, or 0 for `NULL`. */
function checkCell(m: Mutator, cell: CellRef): number {
  if (cell === NULL) return 0;
  const checksum = checkRole(m, cell, SHARED);
  const twinChecksum = checkRole(m, m.load(cell, Cell.twin), TWIN);
  expectEqual(twinChecksum, m.getInt(cell, Cell.twinChecksum), "the checksum of a cell's twin");
  return checksum;
}

function checked(m: Mutator, cell: CellRef): CellRef {
  checkCell(m, cell);
  return cell;
}

function checkChain(m: Mutator, first: CellRef): void {
  let cell = first;
  for (let steps = 0; steps < WALK && cell !== NULL; steps++) {
    checkCell(m, cell);
    cell = m.load(cell, Cell.next);
  }
}

export function raceWorkload(): Workload {
  let serial = 0;

  function newCell(m: Mutator, thread: number, role: number, twin: CellRef): CellRef {
    serial = (serial + 1) | 0;
    const twinChecksum = twin === NULL ? 0 : m.getInt(twin, Cell.checksum);
    const checksum = checksumOf(role, thread, serial, twinChecksum);
    return Cell.new(m, { thread, serial, checksum, twin, twinChecksum });
  }

  function newSharedCell(m: Mutator, { thread, random }: Context): CellRef {
    newCell(m, thread, DECOY, NULL);
    const twin = newCell(m, thread, TWIN, NULL);
    const cell = newCell(m, thread, SHARED, twin);
    if (random(4) === 0) m.store(twin, Cell.next, cell);
    return cell;
  }

  function move(m: Mutator, context: Context): void {
    const { random } = context;
    const all = m.loadGlobal(slots);
    const from = random(SLOTS);
    const to = random(SLOTS);
    const cell = m.root(m.loadAt(all, from));
    const checksum = checkCell(m, cell);
    switch (random(6)) {
      case 0:
        m.storeAt(all, from, newSharedCell(m, context));
        break;
      case 1:
        m.compareAndSwapAt(all, from, cell, newSharedCell(m, context));
        break;
      case 2:
        // For a moment only this thread's root may know of the cell: the case that snooping is for.
        m.storeAt(all, from, NULL);
        m.safepoint();
        m.storeAt(all, to, cell);
        break;
      case 3:
        if (cell !== NULL) m.store(cell, Cell.next, checked(m, m.loadAt(all, to)));
        break;
      case 4:
        if (cell === NULL) break;
        m.storeAt(all, to, checked(m, m.load(cell, Cell.next)));
        m.store(cell, Cell.next, NULL);
        break;
      default:
        checkChain(m, cell);
    }
    expectEqual(checkCell(m, cell), checksum, 'the checksum of a held cell');
    m.unroot();
  }

  return {
    liveBytes: LIVE_BYTES,

    setup(m: Mutator, context: Context): void {
      const all = Slots.new(m, SLOTS);
      m.storeGlobal(slots, all);
      for (let slot = 0; slot < SLOTS; slot++) m.storeAt(all, slot, newSharedCell(m, context));
    },

    operation(m: Mutator, context: Context): void {
      const held = m.root(m.loadAt(m.loadGlobal(slots), context.random(SLOTS)));
      const checksum = checkCell(m, held);
      for (let moves = 0; moves < MOVES_PER_OPERATION; moves++) move(m, context);
      expectEqual(checkCell(m, held), checksum, 'the checksum of a held cell');
    },

    check(m: Mutator): void {
      for (let slot = 0; slot < SLOTS; slot++) checkChain(m, m.loadAt(m.loadGlobal(slots), slot));
    },

    teardown(m: Mutator): void {
      m.storeGlobal(slots, NULL);
    },
  };
}
