// Only compiled. Each expected error would go missing if a type had decayed to `any`.
import { attachHeap, createHeap, type Heap, type HeapDescriptor, struct, type Ticket } from 'slideheap';

interface Root {
  users: Map<string, { tags: string[] }>;
}

const Point = struct('Point', { x: 'float64', next: 'any' });

export async function use(descriptor: HeapDescriptor): Promise<number> {
  const heap: Heap<Root> = await attachHeap<Root>(descriptor);
  const ticket: Ticket<Root['users']> = heap.ticket(heap.root.users);
  heap.redeem(ticket).get('ann')?.tags.push('a');
  // @ts-expect-error: a tag is a string
  heap.redeem(ticket).get('ann')?.tags.push(1);
  // @ts-expect-error: there is no such plan
  await createHeap({ plan: 'copying' });
  // @ts-expect-error: nor such an outcome
  if (heap.createMutex().lock(0) === 'busy') return 0;
  // @ts-expect-error: nor such a field
  heap.mutate((m) => Point.new(m, { y: 1 }));
  // @ts-expect-error: nor such a method
  heap.mutate((m) => m.free(Point.new(m, { x: 1 })));
  return heap.stats().pauseUs.p99;
}
