/** The threads that are attached. Only the collector gives out slots and takes them back. */
import {
  ALARM_ANSWERED,
  ALARM_AWAITED,
  ALARM_HEARD,
  ANSWERED,
  closeRuns,
  forEachAnchorChunk,
  freeAnchorChunk,
  HANDLE_ALARM,
  HANDLES,
  HAS_HANDLES,
  HeapError,
  type HeapMemory,
  IDLE,
  LOG_CHUNK,
  MAX_THREADS,
  PROGRESS,
  ROOT_DEPTH,
  raise,
  recordOf,
  SLOT_FRONTIER,
  STARVING,
  STATE,
  signal,
  THREAD_ID,
  type ThreadSlot,
  VACANT,
  type WordIndex,
} from '@slideheap/heap';
import { step } from '@slideheap/sync';

/** A lock word has room for no larger id. */
const MAX_ID = 2 ** 30 - 1;

export interface Member {
  readonly slot: ThreadSlot;
  readonly record: WordIndex;
  readonly id: number;
  readonly name: string;
}

export class Members {
  private readonly bySlot: (Member | undefined)[] = [];
  private lastId = 0;

  constructor(private readonly heap: HeapMemory) {}

  all(): Member[] {
    return this.bySlot.filter((member) => member !== undefined);
  }

  has(member: Member): boolean {
    return this.bySlot[member.slot] === member;
  }

  /** A newcomer holds nothing, so it counts as having answered `request`, and snoops if the others do. */
  admit(name: string, request: number): Member {
    const { words } = this.heap;
    const vacant = this.bySlot.indexOf(undefined);
    const slot = (vacant < 0 ? this.bySlot.length : vacant) as ThreadSlot;
    if (slot === MAX_THREADS)
      throw new HeapError(
        'ERR_TOO_MANY_THREADS',
        `A heap takes ${MAX_THREADS} threads at once. Call close() on one that is done.`,
      );
    if (this.lastId === MAX_ID)
      throw new HeapError(
        'ERR_TOO_MANY_THREADS',
        `A heap takes ${MAX_ID} attachments in its life. Keep threads attached.`,
      );
    const member = { slot, record: recordOf(this.heap, slot), id: ++this.lastId, name };
    raise(words, SLOT_FRONTIER, slot + 1);
    words[member.record + ANSWERED] = request;
    const alarm = Atomics.load(words, HANDLE_ALARM);
    words[member.record + ALARM_HEARD] = alarm;
    words[member.record + ALARM_ANSWERED] = alarm;
    words[member.record + ALARM_AWAITED] = alarm;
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
    forEachAnchorChunk(this.heap, (first, owner) => owner === member.id && freeAnchorChunk(this.heap, first));
    Atomics.store(words, record + HAS_HANDLES, 0);
    Atomics.store(words, record + STATE, VACANT);
    step('detach: vacant');
    Atomics.store(words, record + THREAD_ID, 0);
    this.bySlot[member.slot] = undefined;
    if (Atomics.compareExchange(words, STARVING, member.id, 0) === member.id) signal(words, PROGRESS);
  }
}
