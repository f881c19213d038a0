/** One life of a player on the raw level. */
import type { HeapMemory } from '@slideheap/heap';
import type { Entrance, Handle } from '@slideheap/mutator';
import { attach, detach } from './lifeline.js';
import type { Model } from './model.js';
import { Player } from './player.js';
import type { Stage } from './stage.js';

export class Seat {
  private readonly entrance: Entrance;
  private readonly handles: Handle[] = [];

  constructor(
    heap: HeapMemory,
    private readonly stage: Stage,
    private readonly model: Model,
  ) {
    this.entrance = attach(heap, stage);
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
    detach(this.entrance, this.stage);
  }
}
