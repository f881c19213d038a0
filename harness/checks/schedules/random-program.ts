/** A player's random program. It works on few objects, so that the threads keep meeting. */
import { BLOCK_BYTES, HeapError, type HeapMemory } from '@slideheap/heap';
import { tagInt } from '@slideheap/mutator';
import { PLAYERS } from './job.js';
import { GLOBALS_ID, type Id, type Model, NONE } from './model.js';
import { BALLAST_GLOBAL, type Player, SLOTS_OF } from './player.js';
import { Seat } from './seat.js';
import type { Stage } from './stage.js';

const CRAMPED_SCHEDULE_ODDS = 5;
const GREEDY_SCHEDULE_ODDS = 12;
const MAX_ROOTS = 3;
/** Medium objects, of which some run on into the next block, and a large one. */
const BYTES = [2100, 2100, 5000, 9000, 20_000, 200_000];

class Program {
  private isLocking = false;

  constructor(
    private readonly stage: Stage,
    private readonly player: Player,
  ) {}

  run(operations: number): void {
    const { player, stage } = this;
    const weighted: [number, () => unknown][] = [
      [6, () => player.load(...this.slot())],
      [6, () => player.store(...this.slot(), this.value())],
      [2, () => player.store(...this.slot(), NONE)],
      [2, () => player.swap(...this.slot(), this.value(), this.value())],
      [4, () => this.move()],
      [4, () => this.link(player.node(this.value(), this.value()))],
      [2, () => this.ring()],
      [1, () => this.link(player.leaf())],
      [1, () => this.link(player.array(stage.random(4) === 0 ? 'large array' : 'array'))],
      [2, () => this.link(player.ballast(this.pick(BYTES) + stage.random(100)))],
      [2, () => this.holdings().roots.length < MAX_ROOTS && player.root(this.value())],
      [2, () => this.holdings().roots.length > (this.isLocking ? MAX_ROOTS : 0) && player.unroot()],
      [1, () => this.holdings().roots.length < MAX_ROOTS && player.glance(this.pick(SLOTS_OF.globals))],
      [4, () => player.safepoint()],
      [2, () => player.blocking(() => stage.step('blocked'))],
      [1, () => (stage.random(2) === 0 ? player.hold(this.value()) : player.release())],
      [4, () => this.underLock()],
    ];
    const choices = weighted.flatMap(([weight, operation]) => Array<() => unknown>(weight).fill(operation));
    for (let i = 0; i < operations; i++) {
      try {
        this.pick(choices)();
      } catch (error) {
        if (!(error instanceof HeapError && error.code === 'ERR_HEAP_FULL' && isCramped(stage))) throw error;
        stage.step('heap full');
      }
    }
  }

  private pick<T>(choices: readonly T[]): T {
    return choices[this.stage.random(choices.length)];
  }

  private holdings(): ReturnType<Model['of']> {
    return this.player.model.of(this.player.actor);
  }

  private known(): Id[] {
    const { locals, roots, handles } = this.holdings();
    return [...locals.slice(-3), ...roots, ...handles].filter((id) => id > NONE);
  }

  private value(): Id {
    const known = this.known();
    return known.length > 0 && this.stage.random(8) > 0 ? this.pick(known) : this.pick([NONE, tagInt(7)]);
  }

  /** A slot of the globals, of an object in hand, or of one that a global refers to. */
  private slot(): [Id, number] {
    const { player } = this;
    const slotsOf = (id: Id): readonly number[] => (id > NONE ? SLOTS_OF[player.model.get(id).kind] : []);
    const shared =
      this.stage.random(2) === 0
        ? player.global(this.pick(SLOTS_OF.globals))
        : this.pick([GLOBALS_ID, ...this.known()]);
    const id = slotsOf(shared).length > 0 ? shared : GLOBALS_ID;
    return [id, this.pick(slotsOf(id))];
  }

  private link(id: Id): void {
    if (this.stage.random(4) > 0) this.player.store(...this.slot(), id);
  }

  /** Takes a reference out of one slot and puts it elsewhere: the move that only snooping can see. */
  private move(): void {
    const { player } = this;
    const from = this.slot();
    const moved = player.load(...from);
    player.store(...from, NONE);
    this.link(this.stage.random(2) === 0 ? moved : player.node(moved));
  }

  private ring(): void {
    const { player } = this;
    const first = player.node(NONE, this.value());
    const second = player.node(first);
    player.store(first, 0, second);
    this.link(second);
  }

  private underLock(): void {
    const { player } = this;
    const [id] = this.slot();
    if (this.isLocking || player.model.get(id).kind !== 'node' || this.holdings().roots.length >= MAX_ROOTS)
      return;
    player.root(id);
    if (player.lock(id) === 'owner-died') this.stage.step('told of a death');
    this.isLocking = true;
    this.run(3);
    this.isLocking = false;
    player.unlock(id);
  }
}

/** In a cramped schedule the heap is nearly full, so that threads wait for memory and run out of it. */
function isCramped(stage: Stage): boolean {
  return stage.trait('cramped', CRAMPED_SCHEDULE_ODDS) === 0;
}

/** Each player makes objects of over half the heap, and drops them at once. None of them may find the heap full. */
function playGreedily(heap: HeapMemory, stage: Stage, model: Model): void {
  const seat = new Seat(heap, stage, model);
  for (let left = 2 + stage.random(3); left > 0; left--)
    seat.mutate((player) => player.ballast(heap.maxBytes * 0.5));
  seat.detach();
}

export function playAtRandom(heap: HeapMemory, stage: Stage, model: Model): void {
  const { actor } = stage;
  if (stage.trait('greedy', GREEDY_SCHEDULE_ODDS) === 0) {
    playGreedily(heap, stage, model);
    return;
  }
  if (actor === PLAYERS.at(-1) && stage.trait('pair', 2) === 0) return;
  for (let life = 1 + stage.random(2); life > 0; life--) {
    const seat = new Seat(heap, stage, model);
    if (actor === PLAYERS[0] && isCramped(stage) && model.all().size === 1) {
      const bytes = heap.maxBytes - (5 + stage.random(5)) * BLOCK_BYTES;
      seat.mutate((player) =>
        ignoringFullHeap(() => player.setGlobal(BALLAST_GLOBAL, player.ballast(bytes))),
      );
    }
    for (let calls = 1 + stage.random(3); calls > 0; calls--)
      seat.mutate((player) => new Program(stage, player).run(4 + stage.random(16)));
    seat.detach();
  }
}

/** Another thread's first block may lie in the middle of the room that the ballast needs. */
function ignoringFullHeap(body: () => void): void {
  try {
    body();
  } catch (error) {
    if (!(error instanceof HeapError && error.code === 'ERR_HEAP_FULL')) throw error;
  }
}
