/** Entities that each chase another. In each tick they all steer, and then all move. */
import { registerClass } from 'slideheap';
import { createRandom } from '../../workloads/random.js';

export const ENTITIES = 20_000;
const TICKS = 1000;

class Point {
  constructor(
    public x: number,
    public y: number,
  ) {}
}

class Entity {
  readonly velocity = new Point(0.5, 0.5);
  target: Entity = this;

  constructor(readonly position: Point) {}

  steer(): void {
    const { position, velocity } = this;
    const goal = this.target.position;
    const dx = goal.x - position.x;
    const dy = goal.y - position.y;
    const distance = Math.sqrt(dx * dx + dy * dy) + 1e-6;
    velocity.x = velocity.x * 0.9 + dx / distance;
    velocity.y = velocity.y * 0.9 + dy / distance;
  }

  move(): void {
    const { position, velocity } = this;
    position.x += velocity.x;
    position.y += velocity.y;
  }
}

registerClass(Point, { name: 'Point', fields: { x: 'float64', y: 'float64' } });
registerClass(Entity, { name: 'Entity', fields: { velocity: 'any', target: 'any', position: 'any' } });

export function newEntities(): Entity[] {
  const random = createRandom(1, 0);
  const entities = Array.from(
    { length: ENTITIES },
    () => new Entity(new Point(random(1e6) / 1e3 + 1e-4, random(1e6) / 1e3 + 1e-4)),
  );
  for (const entity of entities) entity.target = entities[random(ENTITIES)];
  return entities;
}

/** Waits until two threads have come. */
export function meet(arrivals: Int32Array): void {
  const arrival = Atomics.add(arrivals, 0, 1);
  if (arrival % 2 === 0) Atomics.wait(arrivals, 0, arrival + 1);
  else Atomics.notify(arrivals, 0);
}

/** Returns the sum of the entities' places. `sync` is called after each half of a tick. */
export function simulate(entities: readonly Entity[], sync: () => void): number {
  for (let tick = 0; tick < TICKS; tick++) {
    for (const entity of entities) entity.steer();
    sync();
    for (const entity of entities) entity.move();
    sync();
  }
  return entities.reduce((sum, { position }) => sum + position.x, 0);
}

/** The same entities, laid out by hand: [ x ][ y ][ its velocity in x ][ in y ][ where its target starts ]. */
const ROW = 5;

export function layOut(entities: readonly Entity[]): Float64Array {
  const rows = new Float64Array(new SharedArrayBuffer(entities.length * ROW * 8));
  const starts = new Map(entities.map((entity, i) => [entity, i * ROW]));
  for (const [i, { position, velocity, target }] of entities.entries())
    rows.set([position.x, position.y, velocity.x, velocity.y, starts.get(target) as number], i * ROW);
  return rows;
}

export function simulateRows(rows: Float64Array, from: number, to: number, sync: () => void): number {
  for (let tick = 0; tick < TICKS; tick++) {
    for (let at = from * ROW; at < to * ROW; at += ROW) {
      const goal = rows[at + 4] | 0;
      const dx = rows[goal] - rows[at];
      const dy = rows[goal + 1] - rows[at + 1];
      const distance = Math.sqrt(dx * dx + dy * dy) + 1e-6;
      rows[at + 2] = rows[at + 2] * 0.9 + dx / distance;
      rows[at + 3] = rows[at + 3] * 0.9 + dy / distance;
    }
    sync();
    for (let at = from * ROW; at < to * ROW; at += ROW) {
      rows[at] += rows[at + 2];
      rows[at + 1] += rows[at + 3];
    }
    sync();
  }
  return rows.subarray(from * ROW, to * ROW).reduce((sum, x, i) => (i % ROW === 0 ? sum + x : sum), 0);
}
