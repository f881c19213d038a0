/** The error of a heap that has no room, and its message. */
import {
  BLOCK_BYTES,
  HeapError,
  type HeapMemory,
  LEAK_SENTENCES,
  LEAKED,
  LEAKS,
  liveBytesOf,
  MAX_HEAP_BYTES,
  takeCensus,
} from '@slideheap/heap';

export interface Holdings {
  /** Each object counts for the first holder that reaches it. */
  readonly holders: readonly { readonly name: string; readonly bytes: number; readonly advice?: string }[];
  readonly isComplete: boolean;
}

/** A holder of less than this share of what is in use is not named. */
const NOTABLE_SHARE = 0.05;
const MOST_NAMED = 3;

/** What an empty heap can take. Its first block is not for objects. */
export function mostBytesOf({ maxBytes }: HeapMemory): number {
  return maxBytes - BLOCK_BYTES;
}

function describeRoom(heap: HeapMemory, bytes: number, used: number): string {
  const hasGaps = heap.maxBytes - used > bytes + heap.maxBytes / 10;
  const gaps = hasGaps ? ', and the rest lies in gaps that are too small for it' : '';
  return `The heap has no room for ${bytes > mostBytesOf(heap) ? 'a value' : 'an object'} of ${bytes} bytes: ${used} of its ${heap.maxBytes} bytes are in use${gaps}.`;
}

function wayOut(heap: HeapMemory, bytes: number): string {
  const { maxBytes } = heap;
  if (bytes > mostBytesOf(heap))
    return `It is larger than the whole heap. Split it${maxBytes < MAX_HEAP_BYTES ? ', or raise maxBytes' : ''}.`;
  const leak = LEAK_SENTENCES[LEAKS[heap.words[LEAKED]]];
  if (leak) return `${leak} Choose another collector, or raise maxBytes.`;
  return maxBytes < MAX_HEAP_BYTES
    ? 'Drop some data, or raise maxBytes.'
    : 'Drop some data, or spread it over several heaps: maxBytes is at its limit.';
}

function describeHoldings({ holders, isComplete }: Holdings, used: number, leaks: boolean): string[] {
  const reached = holders.reduce((sum, { bytes }) => sum + bytes, 0);
  const rest = {
    name: leaks ? 'garbage' : 'values that were still being built',
    bytes: isComplete ? used - reached : 0,
    advice: undefined,
  };
  const named = [...holders, rest]
    .filter(({ bytes }) => bytes > 0 && bytes >= (isComplete ? used : reached) * NOTABLE_SHARE)
    .sort((a, b) => b.bytes - a.bytes)
    .slice(0, MOST_NAMED);
  if (named.length === 0) return [];
  const shares = named.map(
    ({ name, bytes }) =>
      `${name} (${isComplete ? '' : 'at least '}${Math.min(100, Math.round((bytes / used) * 100))}%)`,
  );
  return [
    `They are held by ${shares.join(' and by ')}.`,
    ...new Set(named.flatMap(({ advice }) => advice ?? [])),
  ];
}

export class HeapFull extends HeapError {
  readonly #room: string;
  readonly #wayOut: string;
  readonly #used: number;
  readonly #leaks: boolean;
  /** Whether an empty heap would have had room. If not, no other thread is asked to make any. */
  readonly #couldFit: boolean;

  constructor(heap: HeapMemory, bytes: number) {
    const used = liveBytesOf(takeCensus(heap));
    const room = describeRoom(heap, bytes, used);
    super('ERR_HEAP_FULL', `${room} ${wayOut(heap, bytes)}`);
    this.#room = room;
    this.#wayOut = wayOut(heap, bytes);
    this.#couldFit = bytes <= mostBytesOf(heap);
    this.#used = used;
    this.#leaks = heap.words[LEAKED] !== 0;
  }

  get couldFit(): boolean {
    return this.#couldFit;
  }

  /** Adds to the message what holds the memory. */
  explain(holdings: Holdings): void {
    const message = [this.#room, ...describeHoldings(holdings, this.#used, this.#leaks), this.#wayOut].join(
      ' ',
    );
    this.stack = this.stack?.replace(this.message, () => message);
    this.message = message;
  }
}
