/** A player's attachment, with words on the stage in place of a lifeline's messages. */
import type { HeapMemory, ThreadSlot } from '@slideheap/heap';
import { createEntrance, type Entrance, type Handle } from '@slideheap/mutator';
import type { Model } from './model.js';
import { Player } from './player.js';
import { ATTACH, CALL, DETACH, SEAT_ID, SEAT_SLOT, type Stage } from './stage.js';

export class Seat {
  private readonly entrance: Entrance;
  private readonly handles: Handle[] = [];

  /** Attaches, unless the collector has already given this player a slot. */
  constructor(
    heap: HeapMemory,
    private readonly stage: Stage,
    private readonly model: Model,
  ) {
    const word = (index: number): number => stage.words[stage.at(stage.actor, index)];
    if (word(SEAT_ID) === 0) this.call(ATTACH);
    this.entrance = createEntrance(heap, {
      slot: word(SEAT_SLOT) as ThreadSlot,
      id: word(SEAT_ID),
      clockOffset: 0,
    });
  }

  mutate(body: (player: Player) => void): void {
    const { model, stage } = this;
    this.entrance.mutate((m) => {
      const player = new Player(m, model, stage.actor, this.handles);
      body(player);
      while (model.of(stage.actor).roots.length > 0) model.record('unroot', stage.actor);
      player.keepOnly();
    });
  }

  detach(): void {
    this.entrance.detach();
    this.call(DETACH);
  }

  private call(call: number): void {
    const { stage } = this;
    const index = stage.at(stage.actor, CALL);
    stage.words[index] = call;
    while (stage.words[index] === call) stage.sleep(stage.words, index, call, 1000);
  }
}
