/** Writes to the trace what becomes of the objects that `heap.follow` was given. It looks at them between steps, so no loop knows of them. */
import { FOLLOWED_FRONTIER, type HeapMemory, hasBit, labelOfFollowed } from '@slideheap/heap';
import type { FreedBy, ObjectState } from '@slideheap/trace';
import type { Board } from './crew/board.js';
import { stateOf } from './object-state.js';
import type { Recorder } from './recorder.js';

const FREED_BY: Readonly<Record<string, FreedBy>> = { release: 'count', collect: 'cycle', sweep: 'trace' };
/** In any other step, only a thread can have made an object dirty, or local. */
const DIRTYING_STEPS = ['reinforce', 'rebuild'];
const MARKING_STEPS = ['anchors', 'fourth', 'stop'];

export class Follower {
  /** By entry, the state that was last written. */
  private readonly states = new Map<number, ObjectState>();

  constructor(
    private readonly heap: HeapMemory,
    private readonly board: Board,
    private readonly recorder: Recorder,
  ) {}

  /** Must follow each step that may free, before the cells are published. `step` is a phase, a handshake or `threads`. */
  observe(step: string): void {
    const { heap, states } = this;
    for (let entry = 0, end = Atomics.load(heap.words, FOLLOWED_FRONTIER); entry < end; entry++) {
      const object = Atomics.load(heap.followed, entry);
      if (object <= 0) continue;
      if (!hasBit(heap.freed, object)) {
        this.note(entry, object, step);
        continue;
      }
      const event = { ...this.about(entry, object), step, freedBy: FREED_BY[step] ?? 'restart' };
      Atomics.store(heap.followed, entry, 0);
      states.delete(entry);
      this.recorder.record(event);
    }
  }

  private note(entry: number, object: number, step: string): void {
    const before = this.states.get(entry);
    const state = stateOf(this.heap, object, this.board);
    if (before !== undefined) {
      const isStored = state.dirty === 'logged' && !DIRTYING_STEPS.includes(step);
      const isSnooped = state.local && !MARKING_STEPS.includes(step);
      const stored = {
        ...before,
        dirty: isStored ? state.dirty : before.dirty,
        local: isSnooped || before.local,
      };
      this.write(entry, object, 'threads', stored);
    }
    this.write(entry, object, before === undefined ? 'follow' : step, state);
  }

  private write(entry: number, object: number, step: string, state: ObjectState): void {
    const last = this.states.get(entry);
    if (JSON.stringify(last) === JSON.stringify(state)) return;
    this.states.set(entry, state);
    this.recorder.record({ ...this.about(entry, object), step, state });
  }

  private about(entry: number, object: number) {
    const label = labelOfFollowed(this.heap, entry);
    return { type: 'object', cycle: this.recorder.cycle, label, address: object } as const;
  }
}
