/**
 * Block 0 holds no cells, but the words that have a fixed place.
 *
 *     0              512              2048                                                3584
 *     [ null page    ][ control words ][ the globals: a reference array that never dies ][ the locks of fields ]
 *
 * The null page stays zero, so a load through `NULL` gives `NULL`, and a store takes the slow path, which
 * refuses it. Words that change are grouped by cache line. All access to them is atomic, except the
 * mutators' poll of `REQUEST`.
 */

/** Written once, by the creator. */
export const MAGIC = 512;
export const VERSION = 513;
export const BLOCK_COUNT = 514;
export const FLAGS = 515;
export const STALL_TIMEOUT_MS = 516;
/** Tells this heap from others, in descriptors. */
export const HEAP_ID = 517;
/** An index of `LEAKS`, for the message of a full heap. */
export const LEAKED = 518;

/** The handshake that threads must answer. The collector swaps it, until the creator sets `CLOSING` in it. */
export const REQUEST = 528;
/** Leaves `OPEN` once, by compare-and-swap of whoever learns of the end. */
export const STATUS = 529;
/** For each block parity, the complement of its birth stamp. The collector writes it, and the request that follows is the fence. */
export const BIRTHS = 530;

/** Anyone adds to it to wake the collector. */
export const DOORBELL = 544;
/** The collector sets it while it sleeps in a handshake. Otherwise an answer need not ring. */
export const LISTENING = 545;
/** `WANT_` bits. Threads set them; the collector clears them when it starts a cycle. */
export const WANTED = 546;

/** Words allocated and logged since handshake 1. Threads add to it; the collector resets it. */
export const DEBT = 560;
/** The debt at which a cycle starts, and that at which threads wait. The collector writes them. */
export const TRIGGER = 561;
export const ALLOWANCE = 562;
/** One past the highest block, and chunk, that was ever taken. A thread raises it before it takes one. */
export const BLOCK_FRONTIER = 564;
export const CHUNK_FRONTIER = 565;
/** A thread adds 2 to it for its place in the queue for memory. */
export const QUEUE_PLACES = 566;
/** A thread adds to it before it tries to take blocks while that queue is not empty. */
export const QUEUE_ATTEMPTS = 567;

/** Anyone adds to it, and notifies, when something has changed that a stalled thread may be waiting for. */
export const PROGRESS = 576;
/** Cycle numbers, which wrap: the last started, and the last finished. The collector writes them. */
export const STARTED = 577;
export const FINISHED = 578;
/** How long one handshake has been held up, once that is remarkable, or else 0. The collector writes it. */
export const OVERDUE_MS = 580;
/** Odd while the collector changes the accounts. */
export const ACCOUNTS_VERSION = 581;
/** One past the highest thread slot that was ever used. The collector writes it. */
export const SLOT_FRONTIER = 582;
/** Words used in `HeapMemory.names`. Threads add to it. */
export const NAMES_USED = 583;
/** Grows when the collector frees log chunks. */
export const CHUNK_SUPPLY = 584;
/** Becomes 1 when the collector has ended and its trace is complete. */
export const SIGNED_OFF = 585;
/** Full cycles have numbers of their own too, so that these two are never far apart, however rare such cycles are. */
export const FULL_STARTED = 586;
export const FULL_FINISHED = 587;
/** The last id that a thread was given. The collector writes it. */
export const LAST_THREAD_ID = 588;
/** The last id that a snapshot gave to an object, and the number of tables of ids so far. Only the collector uses them. */
export const LAST_OBJECT_ID = 589;
export const ID_TABLES = 590;
/** For each size class and kind of mixed block, and at `LARGE` for free blocks: grows after some have become available. */
export const BLOCK_SUPPLY = 592;

/** A thread adds to it, and notifies, once it has asked the others to let go of their dead handles. */
export const HANDLE_ALARM = 1024;
/** A thread adds to it, and notifies, when it has done so. */
export const ALARM_ANSWERS = 1025;
/** The lock of the one thread that is making room in a full heap. */
export const ROOM_LOCK = 1026;
/** The first thread on the objects level writes it, by compare-and-swap. */
export const HASH_SEED = 1027;
/** A thread adds to the first, and the collector copies that to the second once it has heard of every thread that had ended. */
export const ROLL_CALLS_ASKED = 1028;
export const ROLL_CALLS_HELD = 1029;
/** The locks of the objects level's root and of its table of tickets, whose contents are globals 0 and 1. */
export const STATIC_LOCKS = 1040;

/** Reports of collections that the creator has been sent, and has not yet read. Both add to it. */
export const UNREAD_REPORTS = 1056;

/** One past the highest chunk of anchors that was ever taken. A thread raises it before it takes one. */
export const ANCHOR_FRONTIER = 1072;
/** Anyone who frees a chunk of anchors adds to it. */
export const ANCHOR_SUPPLY = 1073;

/**
 * The platform's number for the collector's thread, 0 before the first, or `NO_SUCCESSOR`. It changes only by
 * compare-and-swap, from the number of a thread that is known to be dead, so there are never two collectors.
 */
export const COLLECTOR = 1088;
export const NO_SUCCESSOR = -1;
/** When a thread started a successor that has not yet taken over, in ms of the heap's clock, and made odd. Or else 0. */
export const SUCCESSOR_STARTED = 1089;
/** The collectors that have died since the last cycle ended. The thread that started one adds its death. */
export const COLLECTOR_DEATHS = 1090;
/** Anyone adds to it, for the number of a new line to the collector. */
export const LINES = 1091;

/** One past the highest entry of `HeapMemory.followed` that was ever taken. A thread raises it before it takes one. */
export const FOLLOWED_FRONTIER = 1104;

/** The lock of the one thread that may run a transaction, and the two words of a waiter's claim on it: see the objects level's gate.ts. */
export const GATE = 1120;
export const GATE_CLAIM = 1121;
/** A waiter sets the first, and sleeps on the second. Whoever then lets go of the gate clears the first, and adds to the second. */
export const GATE_HAS_SLEEPERS = 1123;
export const GATE_EVENTS = 1124;
/** 0 only if no thread's `IS_SHARING` is set. The holder of the gate writes it, and the next four. */
export const GATE_MAY_BE_SHARED = 1125;
/** The anchors at which the first and the last entry of the journal begin, or 0. */
export const JOURNAL_FIRST = 1126;
export const JOURNAL_LAST = 1127;
/** 1 once the transaction that has written the journal has taken effect. */
export const COMMITTED = 1128;
/** Counts the beginnings and the ends of transactions that write, so it is odd while the journal is in use. */
export const TRANSACTIONS = 1136;
/** Grows before each step of an undo, after `ORPHANED` is set, and when the heap is closed. Every plain read checks it. */
export const DISTURBANCES = 1152;
/** 1 while the journal is that of a transaction which nobody runs any more. Whoever has dealt with that clears it. */
export const ORPHANED = 1153;

export const GLOBALS = 2048;
export const MAX_GLOBALS = 1024;

/** A struct has no lock of its own. The writers of its slots take one of these, which its address chooses. */
export const FIELD_LOCKS = 3584;
export const FIELD_LOCK_BITS = 9;

export const MAGIC_NUMBER = 0x51de4ea9;
/** Changes with any change to what lies in the buffer. */
export const LAYOUT_VERSION = 14;

export const FLAG_DEBUG = 1;
export const FLAG_STRICT = 2;
export const FLAG_TRACE = 4;
export const FLAG_PROFILE = 8;

export const OPEN = 0;
export const CLOSED = 1;
export const FAILED = 2;

export const WANT_CYCLE = 1;
export const WANT_FULL = 2;

/** Adds to a word that others sleep on, and wakes them. */
export function signal(words: Int32Array, index: number): void {
  Atomics.add(words, index, 1);
  Atomics.notify(words, index);
}

export function raise(words: Int32Array, index: number, atLeast: number): void {
  let seen = Atomics.load(words, index);
  while (seen < atLeast) {
    const before = seen;
    seen = Atomics.compareExchange(words, index, before, atLeast);
    if (seen === before) return;
  }
}
