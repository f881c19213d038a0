/** Finds every object from the block tables alone, and checks those tables against each other and the accounts. */
import {
  BLOCK_FRONTIER,
  BLOCK_GRANULES,
  BLOCK_WORDS,
  CELL_WORDS,
  CLASS_SHIFT,
  CROWDED,
  FREE,
  GAP_ENTRIES,
  GRANULE_SHIFT,
  HeapError,
  type HeapMemory,
  KEPT,
  LARGE,
  LARGE_TAIL,
  LARGEST_GAP,
  LEAST_WORDS,
  liveBytesOf,
  liveObjectsOf,
  MEDIUM,
  OPENED,
  OWNER_MASK,
  PARTIAL,
  PROGRESS,
  SPILL,
  TAKEN,
} from '@slideheap/heap';

export function fault(what: string): HeapError {
  return new HeapError(
    'ERR_HEAP_CORRUPT',
    `The heap is damaged: ${what}. If raw code kept an unrooted reference or mixed up types, debug: true shows where.`,
  );
}

/** An entry of `Inventory.facts`. The low bits say at which word of its granule the object starts. */
const OFFSET_MASK = (1 << GRANULE_SHIFT) - 1;
const EXISTS = 4;
/** The collector has not adopted it yet. */
export const YOUNG = 8;
export const REACHABLE = 16;
export const LISTED = 32;
export const BUFFERED = 64;
export const FINDABLE = 128;

function isOnOffer(state: number): boolean {
  return (state & OWNER_MASK) === PARTIAL || (state & OWNER_MASK) === CROWDED;
}

export class Inventory {
  objects = 0;
  bytes = 0;
  readonly blocks: number;
  private readonly facts: Uint8Array;
  private knownObjects = 0;
  private knownBytes = 0;
  /** Where the last object of a mixed block ends, and whether the collector knows of it. */
  private mixedEnd = { word: 0, isKnown: true };

  constructor(private readonly heap: HeapMemory) {
    this.blocks = Atomics.load(heap.words, BLOCK_FRONTIER);
    this.facts = new Uint8Array(this.blocks * BLOCK_GRANULES);
    for (let block = 1; block < heap.blockCount; ) block += this.survey(block);
    const [objects, bytes] = [liveObjectsOf(heap.accounts), liveBytesOf(heap.accounts)];
    if (objects !== this.knownObjects || bytes !== this.knownBytes)
      throw fault(
        `the accounts say ${objects} objects in ${bytes} bytes, and the bitmaps ${this.knownObjects} in ${this.knownBytes}`,
      );
  }

  exists(object: number): boolean {
    return (
      (this.facts[object >> GRANULE_SHIFT] & (EXISTS | OFFSET_MASK)) === (EXISTS | (object & OFFSET_MASK))
    );
  }

  has(object: number, fact: number): boolean {
    return (this.facts[object >> GRANULE_SHIFT] & fact) !== 0;
  }

  /** Tells whether the fact is new. */
  note(object: number, fact: number): boolean {
    const isNew = !this.has(object, fact);
    this.facts[object >> GRANULE_SHIFT] |= fact;
    return isNew;
  }

  /** Visits each object with the words that it may fill. */
  forEachObject(visit: (object: number, room: number) => void): void {
    for (let block = 1; block < this.blocks; block++) {
      if (this.heap.blockStates[block] >> CLASS_SHIFT >= MEDIUM) this.forEachMixedObject(block, visit);
      const room = this.cellWords(block);
      for (let cell = block * BLOCK_WORDS; room > 0 && cell < (block + 1) * BLOCK_WORDS; cell += room) {
        if (this.exists(cell)) visit(cell, room);
      }
      Atomics.add(this.heap.words, PROGRESS, 1);
    }
  }

  private forEachMixedObject(block: number, visit: (object: number, room: number) => void): void {
    for (let granule = block * BLOCK_GRANULES; granule < (block + 1) * BLOCK_GRANULES; granule++) {
      const facts = this.facts[granule];
      if (facts & EXISTS)
        visit((granule << GRANULE_SHIFT) + (facts & OFFSET_MASK), this.heap.sizes[granule] & ~1);
    }
  }

  private cellWords(block: number): number {
    const sizeClass = this.heap.blockStates[block] >> CLASS_SHIFT;
    if (sizeClass >= MEDIUM) return 0;
    return sizeClass < LARGE ? CELL_WORDS[sizeClass] : this.heap.blockTops[block] - block * BLOCK_WORDS;
  }

  private bit(bitmap: Int32Array, word: number): boolean {
    const granule = word >> GRANULE_SHIFT;
    return ((bitmap[granule >> 5] >>> (granule & 31)) & 1) === 1;
  }

  private requireBits(block: number, expected: number): void {
    const { allocated, freed } = this.heap;
    let found = 0;
    for (let i = (block * BLOCK_GRANULES) >> 5; i < ((block + 1) * BLOCK_GRANULES) >> 5; i++) {
      if (freed[i] & ~allocated[i]) throw fault(`block ${block} has a freed cell that was never allocated`);
      for (let bits = allocated[i]; bits !== 0; bits &= bits - 1) found++;
    }
    if (found !== expected) throw fault(`the bitmap of block ${block} has a bit where no cell starts`);
  }

  /** Returns the number of blocks that it has covered. */
  private survey(block: number): number {
    const { blockStates, blockTops } = this.heap;
    const state = blockStates[block];
    const sizeClass = state >> CLASS_SHIFT;
    const taken = (state & OWNER_MASK & ~1) === TAKEN;
    const top = blockTops[block];
    if (block >= this.blocks) {
      if (state !== FREE) throw fault(`block ${block} is in use beyond the frontier`);
      return 1;
    }
    if (sizeClass === MEDIUM || sizeClass === OPENED) {
      this.surveyMixed(block, taken);
      return 1;
    }
    if (this.mixedEnd.word > block * BLOCK_WORDS || this.heap.gaps[block * GAP_ENTRIES + SPILL] !== 0)
      throw fault(`an object runs on into block ${block}, which is not a mixed one`);
    // A large object that its thread never finished is taken back at the next cycle.
    if (top === 0 && (state === FREE || (taken && (sizeClass === LARGE || sizeClass === LARGE_TAIL)))) {
      this.requireBits(block, 0);
      return 1;
    }
    const owned = taken || (state & OWNER_MASK) === KEPT || isOnOffer(state);
    const start = block * BLOCK_WORDS;
    const topFits =
      sizeClass === LARGE
        ? top > start && top % BLOCK_WORDS === 0
        : top === 0 ||
          (taken &&
            top >= start &&
            top <= start + BLOCK_WORDS &&
            (top - start) % CELL_WORDS[sizeClass] === 0);
    if (!owned || sizeClass < 0 || sizeClass > LARGE || !topFits)
      throw fault(`block ${block} has state ${state} and top ${top}`);
    const span = Math.ceil(this.cellWords(block) / BLOCK_WORDS);
    for (let tail = block + 1; tail < block + span; tail++) {
      if (blockStates[tail] !== ((LARGE_TAIL << CLASS_SHIFT) | (state & OWNER_MASK)))
        throw fault(
          `block ${tail} lies within the large object ${start}, but has state ${blockStates[tail]}`,
        );
    }
    this.surveyCells(block, start + span * BLOCK_WORDS, taken);
    return span;
  }

  private list(object: number, size: number, known: boolean): void {
    this.facts[object >> GRANULE_SHIFT] = EXISTS | (object & OFFSET_MASK) | (known ? 0 : YOUNG);
    this.objects++;
    this.bytes += size * 4;
    this.knownObjects += known ? 1 : 0;
    this.knownBytes += known ? size * 4 : 0;
  }

  /** Goes through a mixed block two words at a time. */
  private surveyMixed(block: number, taken: boolean): void {
    const { allocated, freed, sizes, gaps, blockTops, blockStates } = this.heap;
    const [start, end] = [block * BLOCK_WORDS, (block + 1) * BLOCK_WORDS];
    const covered = Math.min(Math.max(this.mixedEnd.word - start, 0), BLOCK_WORDS);
    const spill = gaps[block * GAP_ENTRIES + SPILL];
    // The collector writes a spill when it adopts the object, and clears it when it next has the block.
    if (covered > 0 && this.mixedEnd.isKnown ? spill !== covered : !taken && spill + covered > 0)
      throw fault(`an earlier object covers ${covered} words of block ${block}, whose spill is ${spill}`);
    let [bits, gap, largest] = [0, 0, 0];
    for (let word = start + Math.max(covered, spill); word < end; ) {
      const entry = sizes[word >> GRANULE_SHIFT];
      const startsHere = (entry & 1) * 2 === (word & OFFSET_MASK);
      const known = this.bit(allocated, word);
      const size = startsHere && (known || (gap === 0 && word < blockTops[block])) ? entry & ~1 : 0;
      gap = size === 0 ? gap + 2 : 0;
      largest = Math.max(largest, gap);
      if (size > 0) {
        if (known) bits++;
        if (!this.bit(freed, word)) {
          this.list(word, size, known);
          this.mixedEnd = { word: word + size, isKnown: known };
        } else if (!taken) throw fault(`the freed cell ${word} was never handed back`);
      }
      word += size || 2;
    }
    this.requireBits(block, bits);
    if (taken) return;
    const onOffer = isOnOffer(blockStates[block]);
    const isRight = onOffer === largest >= LEAST_WORDS && largest === gaps[block * GAP_ENTRIES + LARGEST_GAP];
    if (!isRight || largest === BLOCK_WORDS || blockTops[block] !== 0)
      throw fault(`block ${block} has a gap of ${largest} words, and is ${onOffer ? '' : 'not '}on offer`);
  }

  private surveyCells(block: number, end: number, taken: boolean): void {
    const { allocated, freed, blockTops, blockStates } = this.heap;
    const size = this.cellWords(block);
    let bits = 0;
    let cells = 0;
    for (let cell = block * BLOCK_WORDS; cell + size <= end; cell += size, cells++) {
      const known = this.bit(allocated, cell);
      if (known) bits++;
      if (this.bit(freed, cell)) {
        if (!taken) throw fault(`the freed cell ${cell} was never handed back`);
      } else if (known || (taken && cell < blockTops[block])) {
        this.list(cell, size, known);
      }
    }
    this.requireBits(block, bits);
    const onOffer = isOnOffer(blockStates[block]);
    if (!taken && (bits === 0 || onOffer !== bits < cells))
      throw fault(
        `block ${block} holds ${bits} of ${cells} objects, and is ${onOffer ? '' : 'not '}on offer`,
      );
  }
}
