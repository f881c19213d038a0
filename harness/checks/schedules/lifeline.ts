/** A player's attachment, with words on the stage in place of a lifeline's messages. */
import type { HeapMemory, ThreadSlot } from '@slideheap/heap';
import { createEntrance, type Entrance } from '@slideheap/mutator';
import { ATTACH, CALL, DETACH, SEAT_ID, SEAT_SLOT, type Stage } from './stage.js';

function call(stage: Stage, request: number): void {
  const index = stage.at(stage.actor, CALL);
  stage.words[index] = request;
  while (stage.words[index] === request) stage.sleep(stage.words, index, request, 1000);
}

/** Attaches, unless the collector has already given this player a slot. */
export function attach(heap: HeapMemory, stage: Stage): Entrance {
  const word = (index: number): number => stage.words[stage.at(stage.actor, index)];
  if (word(SEAT_ID) === 0) call(stage, ATTACH);
  return createEntrance(heap, { slot: word(SEAT_SLOT) as ThreadSlot, id: word(SEAT_ID), clockOffset: 0 });
}

export function detach(entrance: Entrance, stage: Stage): void {
  entrance.detach();
  call(stage, DETACH);
}
