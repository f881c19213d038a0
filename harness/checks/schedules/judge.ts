import type { Member } from '@slideheap/collector';
import type { NumberedImage } from '@slideheap/heap';

/** What the director asks of a level's referee. Each method throws if it finds a fault. */
export interface Judge {
  /** It is called at each of the collector's yield points, with the attached threads by their players. */
  observe(label: string, members: ReadonlyMap<number, Member>): void;
  playerLeaves(player: number): void;
  cycleStarts(full: boolean): void;
  cycleEnds(): void;
  /** Checks the ids in a snapshot, and returns what they show, for `Script.shows`. */
  checkIds?(image: NumberedImage): string[];
  /** Tells whether it knows of garbage that is not freed yet. */
  hasGarbage(): boolean;
  /** The number of objects that must be in the heap after the last player and a full collection. */
  objectsLeft(): number;
}
