/**
 * A thread's record. All that a thread owns is found from here or by its parity, so it may die at any instant.
 *
 *     0        1           2     3             4          5            6        7          8           12       13        14         15         16       26         30       32       96
 *     [ state ][ answered ][ id ][ root depth ][ handles ][ log chunk ][ stamp ][ stalled ][ pending… ][ alarm ][ logged ][ snooped ][ scratch ][ gaps… ][ sharing ][ line… ][ runs… ][ roots… ]
 *
 * The state word says who may write the rest: the thread while it is `RUNNING`, the collector while it is
 * `SUSPENDED` or `VACANT`, nobody while it is `IDLE`. Every change of state is atomic, and so a fence.
 */
import { SIZE_CLASSES } from './blocks.js';

export const MAX_THREADS = 256;
export const MAX_ROOTS = 4096;
export const MAX_NAME_LENGTH = 200;
/** Room above the user's roots, for the arguments of a call that is a safepoint. */
const SPARE_ROOTS = 144;

export const STATE = 0;
/** The last request that was answered. Its bits are the thread's snoop flag, epoch and parities. */
export const ANSWERED = 1;
/** Numbers attachments from 1, and is 0 in a vacant slot. Only the collector writes it. */
export const THREAD_ID = 2;
export const ROOT_DEPTH = 3;
/** The thread's table of raw handles: one root, however many handles there are. */
export const HANDLES = 4;
export const LOG_CHUNK = 5;
/**
 * Grows with each answer, whoever gives it, and once more before anything is freed inside a stop. While it stays the
 * same, nothing that the thread could reach is freed, just as between two safepoints.
 */
export const STAMP = 6;
/** The thread sets it while it waits for the collector, which may then use its core. It is only a hint. */
export const IS_STALLED = 7;
/**
 * For each block parity, the objects and the words in the runs that the thread has opened. They serve
 * `stats` until the collector has counted those blocks, and it then zeroes them.
 */
export const PENDING_OBJECTS = 8;
export const PENDING_WORDS = 10;
/** The flags below, which all write atomically. The thread sets `HAS_HANDLES` and `RELEASING`, and it alone clears any. */
export const ALARM = 12;
export const HAS_HANDLES = 1;
/** Another thread wants it to let go of its dead handles. */
export const ASKED = 2;
export const RELEASING = 4;
/** It was waited for in vain, and has heard nothing since. Most likely it is blocked for good, so nobody waits for it again. */
export const DEAF = 8;
/** The entries in the log that the thread has yet to hand over, and the references that it has snooped since its last answer. Only a trace shows them. */
export const LOGGED = 13;
export const SNOOPED = 14;
/**
 * Nobody reads it. From Node 24 on, V8 merges two plain loads of one word unless a store lies between them. So a thread
 * writes this word before a load that must see what other threads have written since its last one.
 */
export const SCRATCH = 15;
/** For each range of medium sizes, the word of a mixed block from which the thread looks for its next gap, or 0. */
export const GAP_CURSORS = 16;
export const GAP_RANGES = 10;
/** The thread sets it, with the gate held, for as long as no transaction may run. It clears it, or else the collector does. */
export const IS_SHARING = 26;
/** How a collector reaches the thread: the number of its line, and the platform's for it. The collector writes them. */
export const LINE_NUMBER = 30;
export const LINE_THREAD = 31;
/** For each size class, a run of free cells: the next cell, and a limit that is 0 when the run is closed. */
export const RUNS = 32;
export const RUN_WORDS = 2;
export const RUN_LIMIT = 1;
export const ROOTS = RUNS + SIZE_CLASSES * RUN_WORDS;
export const RECORD_WORDS = ROOTS + MAX_ROOTS + SPARE_ROOTS;

export const VACANT = 0;
/** Outside `mutate`, or inside `blocking`. */
export const IDLE = 1;
export const RUNNING = 2;
export const SUSPENDED = 3;

/**
 * A request. Most of its bits are states, not orders, so a thread that attaches in mid-cycle just copies them.
 *
 *     29       17 16        14     13      12        11            10             9            8     7     0
 *     [ sequence ][ handshake ][ closed ][ stop ][ mark roots ][ log parity ][ block parity ][ snoop ][ epoch ]
 *
 * An object is local in this cycle if its byte in `HeapMemory.marks` holds the epoch, which is never 0.
 */
export const EPOCH_MASK = 0xff;
export const SNOOP = 1 << 8;
const BLOCK_PARITY_SHIFT = 9;
export const BLOCK_PARITY = 1 << BLOCK_PARITY_SHIFT;
const LOG_PARITY_SHIFT = 10;
export const LOG_PARITY = 1 << LOG_PARITY_SHIFT;
export const MARK_ROOTS = 1 << 11;
/** Whoever answers leaves the heap alone until the next request. */
export const STOP = 1 << 12;
/** The last request. Nobody answers it. */
export const CLOSING = 1 << 13;
export const HANDSHAKE_SHIFT = 14;
const HANDSHAKE_MASK = 7;
export const SEQUENCE_SHIFT = 17;
export const SEQUENCE_MASK = 0x1fff;

/** A `probe` is no handshake, for it changes nothing and nobody waits for it. It lets a traced thread see how late its safepoints come. */
export const HANDSHAKES = ['snoop', 'first', 'second', 'third', 'fourth', 'stop', 'resume', 'probe'] as const;
export type HandshakeName = (typeof HANDSHAKES)[number];

export function blockParityOf(request: number): number {
  return (request >> BLOCK_PARITY_SHIFT) & 1;
}

export function logParityOf(request: number): number {
  return (request >> LOG_PARITY_SHIFT) & 1;
}

export function handshakeOf(request: number): HandshakeName {
  return HANDSHAKES[(request >> HANDSHAKE_SHIFT) & HANDSHAKE_MASK];
}

export function sequenceOf(request: number): number {
  return (request >> SEQUENCE_SHIFT) & SEQUENCE_MASK;
}
