// Every thread allocates. Thread 1 also spends 150 ms of each operation away from any safepoint.
export default ({ arrayOf }) => {
  const Slots = arrayOf('any');
  const neverSignalled = new Int32Array(new SharedArrayBuffer(4));
  return {
    operation(m, { thread }) {
      Slots.new(m, 20);
      if (thread === 1) Atomics.wait(neverSignalled, 0, 0, 150);
    },
  };
};
