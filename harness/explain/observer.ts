/** Reads a race's objects and threads from the heap itself. */
import { stateOf } from '@slideheap/collector';
import {
  ANSWERED,
  CHUNK_SHIFT,
  CLEAN,
  ENTRY_SLOTS,
  FINISHED,
  FIRST_ENTRY,
  FIRST_FIELD,
  HEADER,
  type HeapMemory,
  handshakeOf,
  LOG_CHUNK,
  LOGGED,
  REQUEST,
  ROOT_DEPTH,
  ROOTS,
  SNOOP,
  SNOOPED,
  STARTED,
} from '@slideheap/heap';
import type { Stage } from '../checks/schedules/stage.js';
import { HELD, THREADS } from './races.js';
import type { Scene, SeenObject, SeenThread } from './scene.js';
import { ACTORS, IS_BUSY, recordOfThread } from './turns.js';

export class Observer {
  /** `addresses` has that of each of `names`. No object is made during a race, so no address is used again. */
  constructor(
    private readonly heap: HeapMemory,
    private readonly stage: Stage,
    readonly names: readonly string[],
    readonly addresses: Int32Array,
  ) {}

  nameOf(address: number): string | null {
    return address > 0 ? this.names[this.addresses.indexOf(address)] : null;
  }

  addressOf(name: string | null): number {
    return name === null ? 0 : this.addresses[this.names.indexOf(name)];
  }

  /** The `next` in the entry that this thread is writing. */
  copied(): string | null {
    const { words, log } = this.heap;
    const base = words[recordOfThread(this.heap, this.stage, this.stage.actor) + LOG_CHUNK] << CHUNK_SHIFT;
    return this.nameOf(log[base + FIRST_ENTRY + log[base] + ENTRY_SLOTS]);
  }

  scene(): Scene {
    const threads = THREADS.map((name) => this.thread(name));
    const reachable = new Set([...HELD, ...threads.map(({ root }) => root)]);
    for (const name of reachable) if (name !== null) reachable.add(this.nextOf(name));
    const objects = this.names.map((name) => this.object(name, reachable.has(name)));
    return { handshake: handshakeOf(this.heap.words[REQUEST]), objects, threads };
  }

  private nextOf(name: string): string | null {
    return this.nameOf(this.heap.words[this.addressOf(name) + FIRST_FIELD]);
  }

  private object(name: string, isReachable: boolean): SeenObject {
    const { words, log } = this.heap;
    const address = this.addressOf(name);
    const seen = { name, next: this.nextOf(name), isReachable };
    if (words[address + HEADER] === 0) return seen;
    const state = stateOf(this.heap, address);
    // A mark means something only in its own collection.
    const local = state.local && words[STARTED] !== words[FINISHED];
    const logged = words[address] > CLEAN ? this.nameOf(log[words[address] + ENTRY_SLOTS]) : undefined;
    return { ...seen, state: { ...state, local }, logged };
  }

  private thread(name: (typeof THREADS)[number]): SeenThread {
    const { heap, stage } = this;
    const { words } = heap;
    const actor = ACTORS.indexOf(name);
    const record = recordOfThread(heap, stage, actor);
    return {
      name,
      root: words[record + ROOT_DEPTH] > 0 ? this.nameOf(words[record + ROOTS]) : null,
      isSnooping: (words[record + ANSWERED] & SNOOP) !== 0,
      isBusy: stage.words[stage.at(actor, IS_BUSY)] !== 0,
      hasAnswered: words[record + ANSWERED] === words[REQUEST],
      logged: words[record + LOGGED],
      snooped: words[record + SNOOPED],
    };
  }
}
