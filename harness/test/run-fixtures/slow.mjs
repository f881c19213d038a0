// Each operation takes at least 2 ms. The check prints what the workload itself has seen.
const never = new Int32Array(new SharedArrayBuffer(4));
let calls = 0;

export default {
  operation(m) {
    m.blocking(() => Atomics.wait(never, 0, 0, 2));
    return ['__proto__', 'a\nb', undefined][calls++ % 3];
  },
  check(_m, _context, operations) {
    console.error(JSON.stringify({ calls, operations }));
  },
};
