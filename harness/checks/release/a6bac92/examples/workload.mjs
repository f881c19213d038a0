// A workload of your own: threads push messages on shared stacks, and now and then drop a whole stack.
//
//     slideheap run ./examples/workload.mjs --threads 4 --operations 1000000 --verify
export default ({ struct, arrayOf, ref, globalSlot, Text, NULL }) => {
  const Message = struct('Message', { depth: 'int32', text: Text, below: ref('Message') });
  const Stack = struct('Stack', { guard: 'lock', dropped: 'float64', top: Message });
  const Stacks = arrayOf(Stack);
  const stacks = globalSlot('stacks', Stacks);
  const STACKS = 64;
  const MAX_DEPTH = 100;

  return {
    liveBytes: STACKS * MAX_DEPTH * 64,

    setup(m) {
      const all = Stacks.new(m, STACKS);
      m.storeGlobal(stacks, all);
      for (let i = 0; i < STACKS; i++) m.storeAt(all, i, Stack.new(m));
    },

    operation(m, { thread, random }) {
      const stack = m.loadAt(m.loadGlobal(stacks), random(STACKS));
      // Taking a lock is a safepoint, and nothing else holds the text yet.
      const text = m.root(Text.new(m, `hello from thread ${thread}`));
      m.lock(stack, Stack.guard);
      let below = m.load(stack, Stack.top);
      if (below !== NULL && m.getInt(below, Message.depth) === MAX_DEPTH) {
        m.setFloat(stack, Stack.dropped, m.getFloat(stack, Stack.dropped) + MAX_DEPTH);
        below = NULL;
      }
      const depth = below === NULL ? 1 : m.getInt(below, Message.depth) + 1;
      m.store(stack, Stack.top, Message.new(m, { depth, text, below }));
      m.unlock(stack, Stack.guard);
    },

    check(m, _context, operations) {
      let messages = 0;
      for (let i = 0; i < STACKS; i++) {
        const stack = m.loadAt(m.loadGlobal(stacks), i);
        messages += m.getFloat(stack, Stack.dropped);
        for (let at = m.load(stack, Stack.top); at !== NULL; at = m.load(at, Message.below)) messages++;
      }
      if (messages !== operations)
        throw new Error(`${operations} messages were pushed, but ${messages} arrived`);
    },

    teardown(m) {
      m.storeGlobal(stacks, NULL);
    },
  };
};
