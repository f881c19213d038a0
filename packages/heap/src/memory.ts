/**
 * The buffer, and a view of each of its regions.
 *
 *     [ blocks ][ thread records ][ block tables ][ side tables ][ names ][ accounts ][ trace rings ][ anchors ][ log ]
 *
 * The system commits a page only when it is touched, so most of this stays address space. Every view has
 * a fixed length: one that tracks a growable buffer is many times slower.
 *
 * The bytes of binary values lie in a second buffer, as large as the blocks, at the offsets that their cells have in
 * the first. Users get native views of that one, so a stray access meets only other bytes, and never an object.
 */

import { ACCOUNTS, PAUSE_BUCKETS, TALLIES } from './accounts.js';
import { anchorChunksFor, CHUNK_ANCHORS } from './anchors.js';
import { BLOCK_BITMAP_WORDS, BLOCK_BYTES, BLOCK_GRANULES, BLOCK_SHIFT, BLOCK_WORDS } from './blocks.js';
import {
  BLOCK_COUNT,
  BLOCK_FRONTIER,
  CHUNK_FRONTIER,
  FLAG_DEBUG,
  FLAG_PROFILE,
  FLAG_STRICT,
  FLAG_TRACE,
  FLAGS,
  GLOBALS,
  LAYOUT_VERSION,
  MAGIC,
  MAGIC_NUMBER,
  MAX_GLOBALS,
  STALL_TIMEOUT_MS,
  VERSION,
} from './control.js';
import { HeapError, messageOf } from './errors.js';
import { LABEL_UNITS, MAX_FOLLOWED } from './followed.js';
import { GAP_ENTRIES } from './gaps.js';
import { CHUNK_WORDS, chunksToLog } from './log.js';
import { CLEAN, formatReferenceArray, REFERENCE_ARRAY, TYPE_MASK } from './object.js';
import { RING_CONTROL_WORDS, RING_FLOATS } from './ring.js';
import { MAX_NAME_LENGTH, MAX_THREADS, RECORD_WORDS } from './threads.js';
import type { ThreadSlot, WordIndex } from './units.js';

export const MIN_HEAP_BYTES = 4 * 2 ** 20;
/** One `Uint8Array` spans no more on Node 20. */
export const MAX_HEAP_BYTES = 2 ** 32;

/** The type of the globals array, which no name can claim. */
export const GLOBALS_TYPE = 1;
const NAME_WORDS = 1 << 20;
const NOTICE_UNITS = 512;
const ORDERS_UNITS = 1 << 14;
const CACHE_LINE_BYTES = 64;
/** A thread leaves a part-filled chunk behind at three handshakes of a cycle, and two cycles overlap. */
const SPARE_CHUNKS = 6 * MAX_THREADS;

export interface HeapSettings {
  readonly maxBytes: number;
  readonly debug: boolean;
  readonly strict: boolean;
  readonly trace: boolean;
  readonly profile?: boolean;
  readonly stallTimeoutMs: number;
}

interface ViewType<View> {
  new (buffer: SharedArrayBuffer, byteOffset: number, length: number): View;
  readonly BYTES_PER_ELEMENT: number;
}

/** Lays the regions out in order. Each is a function that makes its view. */
function layOut(blockCount: number) {
  let bytes = 0;
  function region<View>(type: ViewType<View>, length: number): (buffer: SharedArrayBuffer) => View {
    const offset = bytes;
    bytes += Math.ceil((length * type.BYTES_PER_ELEMENT) / CACHE_LINE_BYTES) * CACHE_LINE_BYTES;
    return (buffer) => new type(buffer, offset, length);
  }
  const objectWords = blockCount * BLOCK_WORDS;
  // Room to log every object once, and an eighth more. `BackPressure` tells why that is enough.
  const chunkCount = chunksToLog(objectWords * 1.125) + SPARE_CHUNKS;
  const regions = {
    /** The blocks, then the thread records: all that a fast path touches. */
    words: region(Int32Array, objectWords + MAX_THREADS * RECORD_WORDS),
    blockStates: region(Int32Array, blockCount),
    /** How far a taken block is filled, or where a large object's run ends. Otherwise 0. */
    blockTops: region(Int32Array, blockCount),
    /** A bit for each object that the collector knows of. It writes them only in a block that it keeps. */
    allocated: region(Int32Array, blockCount * BLOCK_BITMAP_WORDS),
    /** A bit for each object freed since its block was last merged. Only the collector uses it. */
    freed: region(Int32Array, blockCount * BLOCK_BITMAP_WORDS),
    /** The last epoch in which each object was snooped or a root. Anyone stores whole bytes. */
    marks: region(Uint8Array, blockCount * BLOCK_GRANULES),
    /** The size of each object in a mixed block, and that block's gaps. */
    sizes: region(Uint16Array, blockCount * BLOCK_GRANULES),
    gaps: region(Uint16Array, blockCount * GAP_ENTRIES),
    /** 1 for a block whose part of the second buffer was ever used. Any thread sets it. */
    hasBytes: region(Uint8Array, blockCount),
    /** The threads that wait for memory. */
    queue: region(Int32Array, MAX_THREADS),
    /** For each thread slot, the length of its thread's name and then the name. The collector writes them. */
    threadNames: region(Uint16Array, MAX_THREADS * (1 + MAX_NAME_LENGTH)),
    chunkStates: region(Int32Array, chunkCount),
    /** For each type, its number of slots, or `REFERENCE_ARRAY`. A thread writes it before it uses the type. */
    slotCounts: region(Int32Array, TYPE_MASK + 1),
    typeNames: region(Int32Array, TYPE_MASK + 1),
    globalNames: region(Int32Array, MAX_GLOBALS),
    names: region(Int32Array, NAME_WORDS),
    /** Text for error messages: who holds up a handshake, and why the collector failed. */
    laggard: region(Uint16Array, NOTICE_UNITS),
    failure: region(Uint16Array, NOTICE_UNITS),
    /** What a new collector must know. The creator writes it once. */
    orders: region(Uint16Array, ORDERS_UNITS),
    accounts: region(Float64Array, ACCOUNTS),
    tallies: region(Float64Array, MAX_THREADS * TALLIES),
    pauses: region(BigUint64Array, PAUSE_BUCKETS),
    ringControl: region(Int32Array, MAX_THREADS * RING_CONTROL_WORDS),
    rings: region(Float64Array, MAX_THREADS * RING_FLOATS),
    followed: region(Int32Array, MAX_FOLLOWED),
    followedLabels: region(Uint16Array, MAX_FOLLOWED * LABEL_UNITS),
    /** For each chunk of anchors, the id of the thread that has taken it, or 0. */
    anchorOwners: region(Int32Array, anchorChunksFor(objectWords)),
    anchors: region(Int32Array, anchorChunksFor(objectWords) * CHUNK_ANCHORS),
    log: region(Int32Array, chunkCount * CHUNK_WORDS),
  };
  return { regions, bytes };
}

/** Views the regions, in a buffer that `reserve` supplies once their total size is known. */
function carve(blockCount: number, reserve: (bytes: number) => SharedArrayBuffer) {
  const { regions, bytes } = layOut(blockCount);
  const buffer = reserve(bytes);
  const views = Object.fromEntries(Object.entries(regions).map(([name, view]) => [name, view(buffer)]));
  return {
    ...(views as { readonly [Name in keyof typeof regions]: ReturnType<(typeof regions)[Name]> }),
    buffer,
    blockCount,
    floats: new Float64Array(buffer, 0, (blockCount * BLOCK_WORDS) / 2),
    bytes: new Uint8Array(buffer, 0, blockCount * BLOCK_BYTES),
  };
}

export interface HeapMemory extends Readonly<ReturnType<typeof carve>>, HeapSettings {
  /** The second buffer, as bytes and as words. It is empty on the collector's threads, which never read it. */
  readonly binary: Uint8Array<SharedArrayBuffer>;
  readonly binaryWords: Int32Array;
  /** This thread calls `run` between the slices of a wait. The platform puts its look at the collector's life here. */
  readonly whileWaiting: { run(): void };
}

/** The bytes of address space that a heap takes. */
export function addressSpaceFor(maxBytes: number): number {
  return layOut(Math.floor(maxBytes / BLOCK_BYTES)).bytes + maxBytes;
}

/** Notes that these words of the second buffer hold bytes, so that a copy of the heap takes them along. */
export function markBytes({ hasBytes }: HeapMemory, first: number, count: number): void {
  for (let block = first >> BLOCK_SHIFT; block <= (first + count - 1) >> BLOCK_SHIFT; block++)
    hasBytes[block] = 1;
}

export function recordOf(heap: HeapMemory, slot: ThreadSlot): WordIndex {
  return (heap.blockCount * BLOCK_WORDS + slot * RECORD_WORDS) as WordIndex;
}

/** Reserves and formats a heap. `maxBytes` is rounded down to whole blocks. */
export function createMemory(settings: HeapSettings): HeapMemory {
  const reserve = (bytes: number): SharedArrayBuffer => {
    try {
      return new SharedArrayBuffer(bytes);
    } catch (error) {
      throw new HeapError(
        'ERR_OUT_OF_MEMORY',
        `The system refused the ${addressSpaceFor(settings.maxBytes)} bytes of address space that this heap needs (${messageOf(error)}). Lower maxBytes.`,
      );
    }
  };
  const { words, slotCounts, buffer, blockCount } = carve(
    Math.floor(settings.maxBytes / BLOCK_BYTES),
    reserve,
  );
  words[MAGIC] = MAGIC_NUMBER;
  words[VERSION] = LAYOUT_VERSION;
  words[BLOCK_COUNT] = blockCount;
  words[FLAGS] =
    (settings.debug ? FLAG_DEBUG : 0) |
    (settings.strict ? FLAG_STRICT : 0) |
    (settings.profile ? FLAG_PROFILE : 0) |
    (settings.trace ? FLAG_TRACE : 0);
  words[STALL_TIMEOUT_MS] = settings.stallTimeoutMs;
  words[BLOCK_FRONTIER] = 1;
  words[CHUNK_FRONTIER] = 1;
  slotCounts[GLOBALS_TYPE] = REFERENCE_ARRAY;
  formatReferenceArray(words, GLOBALS, GLOBALS_TYPE, MAX_GLOBALS, CLEAN);
  return openMemory(buffer, reserve(blockCount * BLOCK_BYTES));
}

export function notADescriptor(): HeapError {
  return new HeapError(
    'ERR_BAD_DESCRIPTOR',
    'This is not the descriptor of a slideheap. Pass heap.descriptor unchanged, in workerData or through postMessage.',
  );
}

export function wrongVersion(version: number): HeapError {
  return new HeapError(
    'ERR_BAD_DESCRIPTOR',
    `The heap has layout version ${version}, and this copy of slideheap reads version ${LAYOUT_VERSION}. Use one release in all threads.`,
  );
}

/** A buffer that came by message may be of another realm, as under Jest. */
function isSharedBuffer(value: unknown): value is SharedArrayBuffer {
  return Object.prototype.toString.call(value) === '[object SharedArrayBuffer]';
}

/** Views the buffers that `createMemory` made, on any thread. */
export function openMemory(buffer: unknown, binary?: SharedArrayBuffer): HeapMemory {
  if (!isSharedBuffer(buffer) || buffer.byteLength < MIN_HEAP_BYTES) throw notADescriptor();
  const control = new Int32Array(buffer, 0, BLOCK_WORDS);
  if (control[MAGIC] !== MAGIC_NUMBER) throw notADescriptor();
  if (control[VERSION] !== LAYOUT_VERSION) throw wrongVersion(control[VERSION]);
  const views = carve(control[BLOCK_COUNT], (bytes) => {
    if (bytes !== buffer.byteLength) throw notADescriptor();
    return buffer;
  });
  if (binary !== undefined && binary.byteLength !== views.bytes.length) throw notADescriptor();
  const second = binary ?? new SharedArrayBuffer(0);
  return {
    ...views,
    binary: new Uint8Array(second),
    binaryWords: new Int32Array(second),
    maxBytes: views.blockCount * BLOCK_BYTES,
    debug: (control[FLAGS] & FLAG_DEBUG) !== 0,
    strict: (control[FLAGS] & FLAG_STRICT) !== 0,
    trace: (control[FLAGS] & FLAG_TRACE) !== 0,
    profile: (control[FLAGS] & FLAG_PROFILE) !== 0,
    stallTimeoutMs: control[STALL_TIMEOUT_MS],
    whileWaiting: { run: (): void => {} },
  };
}
