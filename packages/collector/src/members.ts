/** The threads that are attached. Only the collector gives out slots and takes them back. */
import {
  ALARM,
  ANSWERED,
  closeRuns,
  forEachAnchorChunk,
  freeAnchorChunk,
  GATE,
  GATE_EVENTS,
  HANDLES,
  HeapError,
  type HeapMemory,
  IDLE,
  IS_SHARING,
  IS_STALLED,
  LAST_THREAD_ID,
  LINE_NUMBER,
  LINE_THREAD,
  LOG_CHUNK,
  LOGGED,
  MAX_THREADS,
  nameUnitsOf,
  orphanJournal,
  PROGRESS,
  ROOT_DEPTH,
  raise,
  recordOf,
  SLOT_FRONTIER,
  SNOOPED,
  STATE,
  SUSPENDED,
  signal,
  slotsInUse,
  THREAD_ID,
  type ThreadSlot,
  TRANSACTION_ID,
  TRANSACTIONS,
  threadNameOf,
  VACANT,
  type WordIndex,
} from '@slideheap/heap';
import { lockOwner, step } from '@slideheap/sync';

/** A lock word has room for only one larger id. */
const MAX_ID = TRANSACTION_ID - 1;

/** How the platform reaches a thread. */
export interface LineAddress {
  readonly number: number;
  readonly thread: number;
}

export interface Member {
  readonly line: LineAddress;
  readonly slot: ThreadSlot;
  readonly record: WordIndex;
  readonly id: number;
  readonly name: string;
}

/** The threads that have an id in the heap. Some may be half admitted or half removed, if the collector has died. */
export function readMembers(heap: HeapMemory): Member[] {
  const { words } = heap;
  return slotsInUse(heap).flatMap((slot) => {
    const record = recordOf(heap, slot);
    const id = Atomics.load(words, record + THREAD_ID);
    const line = { number: words[record + LINE_NUMBER], thread: words[record + LINE_THREAD] };
    return id === 0 ? [] : [{ slot, record, id, name: threadNameOf(heap, slot), line }];
  });
}

export class Members {
  private readonly bySlot: (Member | undefined)[];

  /** It takes over the threads that an earlier collector admitted. */
  constructor(private readonly heap: HeapMemory) {
    const { words } = heap;
    this.bySlot = slotsInUse(heap).map(() => undefined);
    for (const member of readMembers(heap)) {
      const state = member.record + STATE;
      if (Atomics.compareExchange(words, state, SUSPENDED, IDLE) === VACANT)
        Atomics.store(words, member.record + THREAD_ID, 0);
      else this.bySlot[member.slot] = member;
    }
  }

  all(): Member[] {
    return this.bySlot.filter((member) => member !== undefined);
  }

  has(member: Member): boolean {
    return this.bySlot[member.slot] === member;
  }

  /** A newcomer holds nothing, so it counts as having answered `request`, and snoops if the others do. */
  admit(name: string, request: number, line: LineAddress): Member {
    const { words } = this.heap;
    const vacant = this.bySlot.indexOf(undefined);
    const slot = (vacant < 0 ? this.bySlot.length : vacant) as ThreadSlot;
    if (slot === MAX_THREADS)
      throw new HeapError(
        'ERR_TOO_MANY_THREADS',
        `A heap takes ${MAX_THREADS} threads at once. Call close() on one that is done.`,
      );
    if (words[LAST_THREAD_ID] === MAX_ID)
      throw new HeapError(
        'ERR_TOO_MANY_THREADS',
        `A heap takes ${MAX_ID} attachments in its life. Keep threads attached.`,
      );
    const member = { slot, record: recordOf(this.heap, slot), id: ++words[LAST_THREAD_ID], name, line };
    raise(words, SLOT_FRONTIER, slot + 1);
    nameUnitsOf(this.heap, slot).set([name.length, ...name.split('').map((unit) => unit.charCodeAt(0))]);
    words[member.record + LINE_NUMBER] = line.number;
    words[member.record + LINE_THREAD] = line.thread;
    words[member.record + ANSWERED] = request;
    words[member.record + LOGGED] = words[member.record + SNOOPED] = 0;
    Atomics.store(words, member.record + THREAD_ID, member.id);
    step('attach: named');
    Atomics.store(words, member.record + STATE, IDLE);
    this.bySlot[slot] = member;
    return member;
  }

  /**
   * Takes back what a thread owned, wherever it stopped. Its blocks and log chunks carry its parities, and are
   * collected with everyone else's. Its locks name an id that is no longer in the table.
   */
  remove(member: Member): void {
    const { words } = this.heap;
    const { record } = member;
    closeRuns(this.heap, record);
    words[record + LOG_CHUNK] = 0;
    words[record + ROOT_DEPTH] = 0;
    words[record + HANDLES] = 0;
    words[record + IS_STALLED] = 0;
    forEachAnchorChunk(this.heap, (first, owner) => owner === member.id && freeAnchorChunk(this.heap, first));
    Atomics.store(words, record + ALARM, 0);
    Atomics.store(words, record + IS_SHARING, 0);
    if (lockOwner(words, GATE) === member.id && words[TRANSACTIONS] & 1) orphanJournal(words);
    if (Atomics.exchange(this.heap.queue, member.slot, 0) !== 0) signal(words, PROGRESS);
    Atomics.store(words, record + STATE, VACANT);
    step('detach: vacant');
    Atomics.store(words, record + THREAD_ID, 0);
    signal(words, GATE_EVENTS);
    this.bySlot[member.slot] = undefined;
  }
}
