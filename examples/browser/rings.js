// The shared graph: rings of nodes, each with a bridge to another ring. Any thread may call these.
export const RINGS = 24;
export const FULL_RING = 12;

/** Each node carries some weight, so that the collector has work at a pace that the eye can follow. */
const CARGO = new Uint8Array(24_000);

export function newRing(place, hue) {
  const head = { hue, cargo: CARGO, next: null };
  head.next = head;
  return { place, size: 1, head, bridge: null };
}

export function changeGraph(heap, hue) {
  const { rings } = heap.root;
  const anyRing = () => rings[Math.floor(Math.random() * RINGS)];
  const ring = anyRing();
  if (ring.size >= FULL_RING) {
    rings[ring.place] = newRing(ring.place, hue);
    // Otherwise each dropped ring could keep an older one alive.
    ring.bridge = null;
    return;
  }
  const { head } = ring;
  const node = heap.create({ hue, cargo: CARGO, next: null });
  do node.next = head.next;
  while (!heap.compareAndSwap(head, 'next', node.next, node));
  heap.add(ring, 'size', 1);
  heap.add(heap.root, 'added', 1);
  ring.bridge = anyRing();
}
