/** Loops over instances of classes with fields, beside the same loops over native instances. */
import { median } from '@slideheap/figures/statistics';
import { createHeap, registerClass } from 'slideheap';
import { createRandom } from '../workloads/random.js';
import { type Round, timed } from './timing.js';

const ENTITIES = 20_000;
const BODIES = 500;
const KEYS = 50_000;
const TICKS = 60;

/** Each program gives a step over its data. `share` copies that into the heap, or leaves it native. */
type Program = (share: <T>(value: T) => T, name: string) => () => number;

const chase: Program = (share, name) => {
  class Point {
    x = 0.5;
    y = 0.5;
  }
  class Entity {
    pos = new Point();
    vel = new Point();
    hp = 100;
    target = this as Entity;
  }
  registerClass(Point, { name: `${name} point`, fields: { x: 'float64', y: 'float64' } });
  registerClass(Entity, { name, fields: { pos: 'any', vel: 'any', hp: 'int32', target: 'any' } });
  const random = createRandom(1, 0);
  const plain = Array.from({ length: ENTITIES }, () => new Entity());
  for (const entity of plain) {
    Object.assign(entity.pos, { x: random(1000) + 0.5, y: random(1000) + 0.5 });
    entity.target = plain[random(ENTITIES)];
  }
  const entities = [...share(plain)];
  const step = (entity: Entity): void => {
    const { pos, vel } = entity;
    const goal = entity.target.pos;
    const dx = goal.x - pos.x;
    const dy = goal.y - pos.y;
    const distance = Math.sqrt(dx * dx + dy * dy) + 1e-6;
    vel.x = vel.x * 0.9 + dx / distance;
    vel.y = vel.y * 0.9 + dy / distance;
    pos.x += vel.x;
    pos.y += vel.y;
    if (distance < 5) entity.hp--;
  };
  return () => {
    entities.forEach(step);
    return entities[7].pos.x;
  };
};

const gravity: Program = (share, name) => {
  class Body {
    x = 0.5;
    y = 0.5;
    vx = 0.5;
    vy = 0.5;
    mass = 1.5;
  }
  registerClass(Body, {
    name,
    fields: { x: 'float64', y: 'float64', vx: 'float64', vy: 'float64', mass: 'float64' },
  });
  const bodies = [
    ...share(
      Array.from({ length: BODIES }, (_, i) => Object.assign(new Body(), { x: i + 0.5, y: (i % 23) + 0.5 })),
    ),
  ];
  const attract = (body: Body): void => {
    for (const other of bodies) {
      const dx = other.x - body.x;
      const dy = other.y - body.y;
      const pull = other.mass / (dx * dx + dy * dy + 1);
      body.vx += dx * pull;
      body.vy += dy * pull;
    }
  };
  return () => {
    bodies.forEach(attract);
    return bodies[7].vx;
  };
};

const tree: Program = (share, name) => {
  class Branch {
    visits = 0;
    constructor(
      readonly key: number,
      readonly left: Branch | null,
      readonly right: Branch | null,
    ) {}
  }
  registerClass(Branch, { name, fields: { visits: 'int32', key: 'int32', left: 'any', right: 'any' } });
  const grow = (from: number, to: number, middle = (from + to) >> 1): Branch | null =>
    from === to ? null : new Branch(middle, grow(from, middle), grow(middle + 1, to));
  const root = share(grow(0, KEYS));
  const seek = (key: number): number => {
    let branch = root as Branch;
    while (branch.key !== key) branch = (key < branch.key ? branch.left : branch.right) as Branch;
    return ++branch.visits;
  };
  return () => {
    let sum = 0;
    for (let i = 0; i < KEYS; i++) sum += seek((i * 7919) % KEYS);
    return sum;
  };
};

const PROGRAMS = { chase, gravity, tree };

/** One side in a process of its own, so that its code meets only one kind of instance. */
export async function loopsOverFields(isShared: boolean): Promise<Round> {
  const heap = await createHeap();
  const round: Round = { checksum: 0 };
  for (const [name, program] of Object.entries(PROGRAMS)) {
    const step = program(isShared ? (value) => heap.create(value) : (value) => value, name);
    const tick = (): void => {
      round.checksum += step();
    };
    round[name] = median(Array.from({ length: TICKS }, () => timed(tick)));
  }
  await heap.close();
  return round;
}
