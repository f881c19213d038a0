import { createHeap, isShared } from 'slideheap';

const heap = await createHeap({ maxBytes: '64M' });
const plain = { name: 'ann', tags: ['a'] };
heap.root.user = plain; // a copy: changing `plain` now changes nothing shared
heap.root.admins = new Set([heap.root.user]); // a link: the same user in two places

heap.root.user.tags.push('b');
console.log(heap.root.admins.has(heap.root.user), isShared(plain)); // prints true false
console.log(heap.toJS(heap.root.user)); // prints { name: 'ann', tags: [ 'a', 'b' ] }
await heap.close();
