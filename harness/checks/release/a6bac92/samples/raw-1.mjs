import { createHeap, globalSlot, NULL, ref, struct, Text } from 'slideheap';

const Entry = struct('Entry', { key: 'int32', name: Text, next: ref('Entry') });
const list = globalSlot('list', Entry);

const heap = await createHeap({ debug: true });
heap.mutate((m) => {
  for (let key = 1; key <= 3; key++) {
    const name = Text.new(m, `entry ${key}`);
    // `new` is a safepoint, and roots the references that it is given.
    m.storeGlobal(list, Entry.new(m, { key, name, next: m.loadGlobal(list) }));
  }

  const first = m.root(m.loadGlobal(list)); // it must outlive the safepoint below
  m.storeGlobal(list, NULL);
  m.store(first, Entry.name, Text.new(m, 'renamed'));
  console.log(m.getInt(first, Entry.key), m.text(m.load(first, Entry.name))); // prints 3 renamed
});
await heap.collect();
console.log(heap.stats().liveObjects); // prints 0
await heap.close();
