/**
 * The memory that a collector's threads share with each other, and with no mutator. Each collector has its own, so
 * nothing in it outlives a death.
 *
 *     words   [ busy ][ seat 0 ][ seat 1 ]…[ queue 0 ][ queue 1 ]…
 *     seat    [ bell ][ asleep ][ holder ]
 *     queue   [ head ][ tail ][ wants room ][ items… ]
 *
 * Words that different threads write lie on different cache lines. All but the items and the tables are written
 * atomically.
 */
import { BLOCK_BITMAP_WORDS, BLOCK_GRANULES } from '@slideheap/heap';

/** Two cache lines, for processors fetch them in pairs. */
const LINE_WORDS = 32;

/** The owners that have work, plus the references that are in queues. Anyone adds to it. See exchange.ts. */
export const BUSY = 0;

/** Anyone adds to it, after a change that the seat's thread may be waiting for. */
export const BELL = 0;
/** The seat's thread sets it while it sleeps. Otherwise nobody need wake it. */
export const ASLEEP = 1;
/** The platform's number for the helper that has taken the seat, by compare-and-swap, or 0. */
const HOLDER = 2;

/** The items ever taken, which the receiver writes, and those ever put, which the sender writes. Both wrap. */
export const HEAD = 0;
export const TAIL = LINE_WORDS;
/** The sender sets it when it finds the queue full, and the receiver clears it when it rings. */
export const WANTS_ROOM = TAIL + 1;
export const ITEMS = 2 * LINE_WORDS;

/** The sizes that the threads work with. Schedules shrink them, so that a few objects meet every limit. */
export interface CrewLimits {
  /** The items that a queue of references holds, and one of orders or reports. Both are powers of two. */
  readonly queue: number;
  readonly line: number;
  /** The references for one owner that are worth waking it for. */
  readonly parcel: number;
  /** An owner with this many references at hand takes no more, and one that has as many for another waits. At least a parcel. */
  readonly backlog: number;
  /** An owner sends what it has, however little, after it has worked on this many references. */
  readonly round: number;
  /** The neighbouring blocks that hold about one stripe for each owner. Wide stripes save traffic, and narrow ones balance better. */
  readonly band: number;
  /** The times that a thread looks at its bell before it sleeps. */
  readonly spins: number;
}

export const USUAL_LIMITS: CrewLimits = {
  queue: 4096,
  line: 4096,
  parcel: 256,
  backlog: 65_536,
  round: 8192,
  band: 64,
  spins: 1000,
};

export interface BoardPlan {
  readonly blockCount: number;
  /** The most threads, with the coordinator. */
  readonly seats: number;
  readonly limits: CrewLimits;
}

export function seatAt(seat: number): number {
  return (1 + seat) * LINE_WORDS;
}

/** Each seat has a queue from each other, and the one from itself carries its reports. That from `seats` has its orders. */
export function queueAt({ seats, limits }: BoardPlan, from: number, to: number): number {
  return seatAt(seats) + (from * seats + to) * (ITEMS + Math.max(limits.queue, limits.line));
}

function lengthsOf(plan: BoardPlan) {
  return {
    words: queueAt(plan, plan.seats + 1, 0),
    /** In these tables, only a block's owner writes its entries during a job. */
    born: plan.blockCount * BLOCK_BITMAP_WORDS,
    uncounted: plan.blockCount * BLOCK_BITMAP_WORDS,
    condemned: plan.blockCount * BLOCK_BITMAP_WORDS,
    touchedCells: plan.blockCount,
    covers: plan.blockCount,
    spilled: plan.blockCount * BLOCK_GRANULES,
  };
}

/** The system commits a page only when it is touched, so nearly all of this stays address space. */
export function boardBytes(plan: BoardPlan): number {
  return Object.values(lengthsOf(plan)).reduce((sum, length) => sum + length * 4, 0);
}

export type Board = BoardPlan & {
  readonly buffer: SharedArrayBuffer;
} & Readonly<Record<keyof ReturnType<typeof lengthsOf>, Int32Array>>;

/** Gives a helper that has started the first free seat, so one that fails to start leaves no gap. */
export function takeSeat({ words }: Board, holder: number): number {
  let seat = 1;
  while (Atomics.compareExchange(words, seatAt(seat) + HOLDER, 0, holder) !== 0) seat++;
  return seat;
}

/** The helpers that have taken seats, from seat 1 on. */
export function seatedHelpers({ words, seats }: Board): number[] {
  const holders: number[] = [];
  for (let seat = 1; seat < seats && Atomics.load(words, seatAt(seat) + HOLDER) !== 0; seat++)
    holders.push(words[seatAt(seat) + HOLDER]);
  return holders;
}

/** Views a board's buffer, on any of its threads. A new one is all zeros. */
export function openBoard(plan: BoardPlan, buffer = new SharedArrayBuffer(boardBytes(plan))): Board {
  let offset = 0;
  const views = Object.entries(lengthsOf(plan)).map(([name, length]) => {
    offset += length * 4;
    return [name, new Int32Array(buffer, offset - length * 4, length)];
  });
  return { ...plan, buffer, ...Object.fromEntries(views) };
}
