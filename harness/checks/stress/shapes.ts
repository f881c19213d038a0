/** Graphs that have broken other collectors. Each builds about `size` objects, checks them, and leaves only garbage. */
import {
  arrayOf,
  createHeap,
  globalSlot,
  type Heap,
  type HeapOptions,
  type Mutator,
  NULL,
  type Ref,
  ref,
  struct,
} from 'slideheap';
import { expectEqual } from '../../workloads/workload.js';

const Link = struct('Shape.Link', { next: ref('Shape.Link'), value: 'int32' });
const Hub = struct('Shape.Hub', { spokes: 'any' });
const Spoke = struct('Shape.Spoke', { hub: Hub, guard: 'lock' });
const Links = arrayOf(Link);
const Spokes = arrayOf(Spoke);
const Bytes = arrayOf('uint8');
const list = globalSlot('Shape.list', Link);
const other = globalSlot('Shape.other', 'any');
type LinkRef = Ref<'Shape.Link'>;

const MIB = 2 ** 20;
const GIB = 2 ** 30;
const LINK_BYTES = 16;
const SURVIVOR_EVERY = 500;

interface Shape {
  heapBytes(size: number): number;
  run(heap: Heap, size: number): Promise<void>;
}

/** Pushes `count` links on the global list, and returns the first that it made. */
function pushLinks(m: Mutator, count: number): LinkRef {
  let oldest: LinkRef = NULL;
  for (let value = 0; value < count; value++) {
    const link = Link.new(m, { next: m.loadGlobal(list), value });
    m.storeGlobal(list, link);
    if (value === 0) oldest = link;
  }
  return oldest;
}

function checkLinks(m: Mutator, count: number): void {
  let link = m.loadGlobal(list);
  for (let value = count - 1; value >= 0; value--, link = m.load(link, Link.next)) {
    if (!m.is(link, Link) || m.getInt(link, Link.value) !== value) throw new Error(`link ${value} is lost`);
    m.safepoint();
  }
}

async function checkLive(heap: Heap, objects: number): Promise<void> {
  await heap.collect();
  expectEqual(heap.stats().liveObjects, objects, 'the number of live objects');
}

function roomy(size: number): number {
  return Math.min(4 * GIB, 16 * MIB + size * LINK_BYTES * 4);
}

export const SHAPES: Record<string, Shape> = {
  list: {
    heapBytes: roomy,
    async run(heap: Heap, size: number): Promise<void> {
      heap.mutate((m) => pushLinks(m, size));
      await checkLive(heap, size);
      heap.mutate((m) => checkLinks(m, size));
    },
  },

  ring: {
    heapBytes: roomy,
    async run(heap: Heap, size: number): Promise<void> {
      heap.mutate((m) => m.store(pushLinks(m, size), Link.next, m.loadGlobal(list)));
      await checkLive(heap, size);
      heap.mutate((m) => checkLinks(m, size));
    },
  },

  'array written under collection': {
    heapBytes: roomy,
    async run(heap: Heap, size: number): Promise<void> {
      heap.mutate((m) => {
        const links = Links.new(m, size);
        m.storeGlobal(other, links);
        for (let i = 0; i < size; i++) m.storeAt(links, i, Link.new(m, { value: -1 }));
        // A stride that touches a new slice at every store, so that each cycle logs as many as it can.
        for (let start = 0; start < 131; start++) {
          for (let i = start; i < size; i += 131) m.storeAt(links, i, Link.new(m, { value: i }));
        }
        for (let i = 0; i < size; i++) {
          expectEqual(m.getInt(m.loadAt(links, i), Link.value), i, 'an element');
          m.safepoint();
        }
      });
      await checkLive(heap, size + 1);
    },
  },

  'many references to one object': {
    heapBytes: roomy,
    async run(heap: Heap, size: number): Promise<void> {
      heap.mutate((m) => {
        const spokes = Spokes.new(m, size);
        const hub = Hub.new(m, { spokes });
        m.storeGlobal(other, hub);
        for (let i = 0; i < size; i++) m.storeAt(spokes, i, Spoke.new(m, { hub }));
      });
      await checkLive(heap, size + 2);
    },
  },

  'live hub that keeps becoming a candidate': {
    heapBytes: roomy,
    async run(heap: Heap, size: number): Promise<void> {
      heap.mutate((m) => {
        pushLinks(m, size);
        // In turns the hub is gaining and losing references, and is left in peace for long enough to mature.
        const turn = Math.ceil(size / 2);
        for (let i = 0; i < 8 * turn; i++) {
          const next = Math.floor(i / turn) % 2 === 0 ? m.loadGlobal(list) : NULL;
          m.storeGlobal(other, Link.new(m, { next }));
        }
        checkLinks(m, size);
      });
      await checkLive(heap, size + 1);
    },
  },

  'objects and locks above 2 GiB': {
    heapBytes: () => 4 * GIB,
    async run(heap: Heap, size: number): Promise<void> {
      heap.mutate((m) => {
        // Never written, so never committed.
        for (let i = 0; i < 3; i++) m.root(Bytes.new(m, GIB));
        const hub = Hub.new(m);
        m.store(hub, Hub.spokes, m.root(hub));
        const spoke = m.root(Spoke.new(m, { hub }));
        if (m.lock(spoke, Spoke.guard) !== 'acquired' || spoke * 4 < 3 * GIB)
          throw new Error('no lock above 3 GiB');
        pushLinks(m, size);
        m.unlock(spoke, Spoke.guard);
      });
      await checkLive(heap, size);
      heap.mutate((m) => checkLinks(m, size));
    },
  },

  'survivors scattered over every block': {
    // Too small for a second list, unless that goes into the gaps.
    heapBytes: (size: number) => Math.max(4 * MIB, size * LINK_BYTES * 1.25),
    async run(heap: Heap, size: number): Promise<void> {
      const survivors = Math.ceil(size / SURVIVOR_EVERY);
      heap.mutate((m) => {
        pushLinks(m, size);
        const kept = Links.new(m, survivors);
        m.storeGlobal(other, kept);
        for (let i = 0; i < size; i++) {
          const link = m.loadGlobal(list);
          m.storeGlobal(list, m.load(link, Link.next));
          if (i % SURVIVOR_EVERY !== 0) continue;
          m.store(link, Link.next, NULL);
          m.storeAt(kept, i / SURVIVOR_EVERY, link);
          m.safepoint();
        }
        pushLinks(m, size);
        checkLinks(m, size);
      });
      await checkLive(heap, size + survivors + 1);
    },
  },
};

export interface ShapeCost {
  readonly ms: number;
  /** How much the process grew, which takes in the log and the collector's work lists. */
  readonly residentBytes: number;
}

export async function runShape(name: string, size: number, options: HeapOptions): Promise<ShapeCost> {
  const residentBefore = process.memoryUsage.rss();
  const heap = await createHeap({ ...options, maxBytes: SHAPES[name].heapBytes(size) });
  try {
    const start = performance.now();
    await SHAPES[name].run(heap, size);
    const built = performance.now();
    const residentBytes = process.memoryUsage.rss() - residentBefore;
    await heap.verify();
    const verified = performance.now();
    heap.mutate((m) => {
      m.storeGlobal(list, NULL);
      m.storeGlobal(other, NULL);
    });
    await checkLive(heap, 0);
    const ms = performance.now() - verified + (built - start);
    await heap.verify();
    return { ms, residentBytes };
  } finally {
    await heap.close();
  }
}
