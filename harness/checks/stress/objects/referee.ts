/** Checks, on the collector's thread, that it frees nothing that the globals or a program's variables reach. */
import {
  anchoredBy,
  countSlots,
  firstSlot,
  forEachAnchorChunk,
  GLOBALS,
  HEADER,
  type HeapMemory,
  hasBit,
  nextUnit,
  TRANSACTION_ID,
  TYPE_MASK,
} from '@slideheap/heap';
import { PLAYERS } from '../../schedules/job.js';
import type { Judge } from '../../schedules/judge.js';
import type { Board } from './board.js';

/** After the last of these, a helper may have freed something. */
const FREEING = new Set(['free', 'sweep: block', 'crew: coordinator done']);

export class ObjectsReferee implements Judge {
  private hasFreed = false;

  constructor(
    private readonly heap: HeapMemory,
    private readonly board: Board,
  ) {}

  observe(label: string): void {
    if (FREEING.has(label)) this.hasFreed = true;
    else if (this.hasFreed && (label === 'merge: seen' || label === 'phase: done')) this.checkSafety();
  }

  playerLeaves(player: number): void {
    this.board.publish(player, []);
  }

  cycleStarts(): void {}

  cycleEnds(): void {}

  hasGarbage(): boolean {
    return false;
  }

  /** The last player has emptied the root. */
  objectsLeft(): number {
    let ofTheJournal = 0;
    forEachAnchorChunk(this.heap, (_, owner) => {
      if (owner === TRANSACTION_ID && ++ofTheJournal === 1) return;
      throw new Error(`thread ${owner} has gone, and still owns a chunk of anchors`);
    });
    return 0;
  }

  /** Runs after any free, and before its cell can be used again. */
  private checkSafety(): void {
    const { words, freed, slotCounts } = this.heap;
    this.hasFreed = false;
    const reached = new Set<number>([
      GLOBALS,
      ...anchoredBy(this.heap, TRANSACTION_ID),
      ...PLAYERS.flatMap((player) => [...this.board.heldBy(player)]),
    ]);
    for (const object of reached) {
      if (object !== GLOBALS && hasBit(freed, object))
        throw new Error(`a live object was freed, at ${object}`);
      const shape = slotCounts[words[object + HEADER] & TYPE_MASK];
      for (let unit = object; unit !== 0; unit = nextUnit(words, unit, shape)) {
        const first = firstSlot(unit, shape);
        for (let at = first, end = first + countSlots(words, unit, shape); at < end; at++)
          if (words[at] > 0) reached.add(words[at]);
      }
    }
  }
}
