// Prints one line for each call of a hook. It imports the library by name, as an installed project would.
import { writeSync } from 'node:fs';
import { globalSlot, NULL, struct } from 'slideheap';

const Tally = struct('Tally', { calls: 'int32' });
const tally = globalSlot('tally', Tally);

function note(hook, { thread, threads, random }, more = {}) {
  writeSync(2, `${JSON.stringify({ hook, thread, threads, draw: random(2 ** 30), ...more })}\n`);
}

export default {
  setup(m, context) {
    m.storeGlobal(tally, Tally.new(m));
    note('setup', context);
  },
  setupThread(_m, context) {
    note('setupThread', context);
  },
  operation(m, context) {
    m.addInt(m.loadGlobal(tally), Tally.calls, 1);
    note('operation', context);
  },
  check(m, context, operations) {
    note('check', context, { operations, calls: m.getInt(m.loadGlobal(tally), Tally.calls) });
  },
  teardown(m, context) {
    m.storeGlobal(tally, NULL);
    note('teardown', context);
  },
};
