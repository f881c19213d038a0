/**
 * Garbage that counting alone cannot free. An operation builds a cyclic shape, swaps it for the one in a
 * shared mailbox, walks what it got, and drops that. A few shapes die later, held only by a handle.
 */
import { arrayOf, globalSlot, type Handle, type Mutator, NULL, type Ref, ref, struct } from 'slideheap';
import { between, mix } from './random.js';
import { type Context, expectEqual, type Random, type Workload } from './workload.js';

export const Vertex = struct('Vertex', {
  /** The hash of the shape's stamp and the vertex's place in it. */
  mark: 'int32',
  /** The next in a ring or list, or the left child in a graph. */
  next: ref('Vertex'),
  /** The previous in a list, or the parent in a graph. */
  back: ref('Vertex'),
  right: ref('Vertex'),
  /** In a graph, any vertex of it. */
  across: ref('Vertex'),
  acrossMark: 'int32',
});
export const Shape = struct('Shape', { kind: 'int32', size: 'int32', stamp: 'int32', first: Vertex });
const Mailboxes = arrayOf(Shape);
export const mailboxes = globalSlot('cycles.mailboxes', Mailboxes);

type VertexRef = Ref<'Vertex'>;
type ShapeRef = Ref<'Shape'>;

const RING = 0;
const LIST = 1;
const GRAPH = 2;
const KINDS = 3;
const MAILBOXES = 512;
const MAX_VERTICES = 64;
const VERTEX_BYTES = 32;
const HOLD_ONE_IN = 16;

/** The vertices of the shape being built, which its first vertex keeps alive. */
const built: VertexRef[] = [];

/** Returns a new shape, rooted. */
function buildShape(m: Mutator, random: Random): ShapeRef {
  const kind = random(KINDS);
  const size = between(random, 1, MAX_VERTICES);
  const stamp = random(2 ** 30);
  const first = Vertex.new(m, { mark: mix(stamp, 0) });
  const shape = m.root(Shape.new(m, { kind, size, stamp, first }));
  built[0] = first;
  for (let place = 1; place < size; place++) {
    const before = built[kind === GRAPH ? (place - 1) >> 1 : place - 1];
    const vertex = Vertex.new(m, { mark: mix(stamp, place) });
    m.store(before, kind === GRAPH && place % 2 === 0 ? Vertex.right : Vertex.next, vertex);
    if (kind !== RING) m.store(vertex, Vertex.back, before);
    if (kind === GRAPH) {
      const other = random(place);
      m.store(vertex, Vertex.across, built[other]);
      m.setInt(vertex, Vertex.acrossMark, mix(stamp, other));
    }
    built[place] = vertex;
  }
  if (kind === RING) m.store(built[size - 1], Vertex.next, first);
  return shape;
}

function checkVertex(m: Mutator, vertex: VertexRef, mark: number, back: VertexRef): void {
  if (vertex === NULL) throw new Error('a shape has lost a vertex');
  expectEqual(m.getInt(vertex, Vertex.mark), mark, 'the mark of a vertex');
  expectEqual(m.load(vertex, Vertex.back), back, 'the back pointer of a vertex');
}

function checkChildren(m: Mutator, parent: VertexRef, place: number, size: number, stamp: number): void {
  for (let side = 1; side <= 2 && 2 * place + side < size; side++) {
    const child = m.load(parent, side === 1 ? Vertex.next : Vertex.right);
    checkVertex(m, child, mix(stamp, 2 * place + side), parent);
    const acrossMark = m.getInt(m.load(child, Vertex.across), Vertex.mark);
    expectEqual(acrossMark, m.getInt(child, Vertex.acrossMark), 'the mark across a graph');
    checkChildren(m, child, 2 * place + side, size, stamp);
  }
}

function checkShape(m: Mutator, shape: ShapeRef): void {
  const kind = m.getInt(shape, Shape.kind);
  const size = m.getInt(shape, Shape.size);
  const stamp = m.getInt(shape, Shape.stamp);
  const first = m.load(shape, Shape.first);
  checkVertex(m, first, mix(stamp, 0), NULL);
  if (kind === GRAPH) {
    checkChildren(m, first, 0, size, stamp);
    return;
  }
  let last = first;
  for (let place = 1; place < size; place++) {
    const vertex = m.load(last, Vertex.next);
    checkVertex(m, vertex, mix(stamp, place), kind === LIST ? last : NULL);
    last = vertex;
  }
  expectEqual(m.load(last, Vertex.next), kind === RING ? first : NULL, 'the last pointer of a ring or list');
}

export function cyclesWorkload(): Workload {
  let held: Handle<ShapeRef> | undefined;
  return {
    liveBytes: MAILBOXES * (MAX_VERTICES / 2 + 1) * VERTEX_BYTES,

    setup(m: Mutator, { random }: Context): void {
      const boxes = Mailboxes.new(m, MAILBOXES);
      m.storeGlobal(mailboxes, boxes);
      for (let box = 0; box < MAILBOXES; box++) m.scope(() => m.storeAt(boxes, box, buildShape(m, random)));
    },

    operation(m: Mutator, { random }: Context): void {
      const sent = buildShape(m, random);
      const boxes = m.loadGlobal(mailboxes);
      const box = random(MAILBOXES);
      let received: ShapeRef;
      do received = m.loadAt(boxes, box);
      while (!m.compareAndSwapAt(boxes, box, received, sent));
      checkShape(m, received);
      if (random(HOLD_ONE_IN) > 0) return;
      if (held) checkShape(m, held.ref);
      held?.release();
      held = m.hold(received);
    },

    check(m: Mutator): void {
      for (let box = 0; box < MAILBOXES; box++) {
        checkShape(m, m.loadAt(m.loadGlobal(mailboxes), box));
        m.safepoint();
      }
    },

    teardown(m: Mutator): void {
      m.storeGlobal(mailboxes, NULL);
    },
  };
}
