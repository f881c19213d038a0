/** The default choice of threads, on a made-up machine with a made-up clock. */
import { expect, onTestFinished, test, vi } from 'vitest';
import {
  createMemory,
  IS_STALLED,
  KNOWN_OBJECTS,
  MIN_HEAP_BYTES,
  RUNNING,
  recordOf,
  SLOT_FRONTIER,
  STATE,
} from '../../heap/src/index.js';
import { openBoard, takeSeat, USUAL_LIMITS } from '../src/crew/board.js';
import { Staffing } from '../src/crew/staffing.js';

function machineWith(cores, canStart = true) {
  const heap = createMemory({ maxBytes: MIN_HEAP_BYTES, stallTimeoutMs: 1000 });
  const board = openBoard({ blockCount: 1, seats: cores, limits: USUAL_LIMITS });
  const clock = { ms: 1, othersCpuMs: 0 };
  const state = { callers: 0, tracesAll: false, starts: 0 };
  const spy = vi.spyOn(Object.getPrototypeOf(performance), 'now').mockImplementation(() => clock.ms);
  onTestFinished(() => spy.mockRestore());
  const host = {
    cores,
    processCpuMs: () => clock.othersCpuMs,
    async startHelper() {
      state.starts++;
      if (!canStart) throw new Error('no room');
      takeSeat(board, state.starts);
    },
  };
  const demand = {
    waiters: () => state.callers,
    tracesAll: () => state.tracesAll,
    cpuMs: () => 0,
    warn: () => {},
  };
  const staffing = new Staffing(heap, board, host, demand, false);

  function pass(ms, busy) {
    clock.ms += ms;
    clock.othersCpuMs += ms * busy;
  }

  /** Runs cycles of one job, while the rest of the process keeps `busy` cores busy. Returns the threads of the last. */
  async function cycles({ workMs, serialMs = 0, restMs = 0, busy = 0, busyInJob = busy, count = 40 }) {
    for (let cycle = 0; cycle < count; cycle++) {
      pass(serialMs + restMs, busy);
      staffing.sampleLoad();
      staffing.startCycle();
      const ms = workMs / staffing.owners();
      pass(ms, busyInJob);
      staffing.noteJob(workMs);
      staffing.endCycle(ms + serialMs);
      await new Promise(setImmediate);
    }
    return staffing.inCycle;
  }
  const setThreads = (count, word, value) => {
    heap.words[SLOT_FRONTIER] = count;
    for (let slot = 0; slot < count; slot++) heap.words[recordOf(heap, slot) + word] = value;
  };
  return { heap, state, cycles, setThreads };
}

test.each([
  ['a small heap, however long a caller waits', { workMs: 2, count: 1000 }, 1],
  ['a collector that keeps up', { workMs: 50, restMs: 50 }, 0],
  ['a machine whose other cores are busy', { workMs: 50, busy: 15 }, 0],
])('no thread starts for %s', async (_, load, callers) => {
  const { state, cycles } = machineWith(16);
  state.callers = callers;
  expect([await cycles(load), state.starts]).toEqual([1, 0]);
});

test('threads are added until the collector keeps up, and left out when it has less to do', async () => {
  const { cycles } = machineWith(16);
  expect(await cycles({ workMs: 100, restMs: 10, busy: 4 })).toBe(4);
  expect(await cycles({ workMs: 10, restMs: 90, busy: 4 })).toBe(1);
});

test("the coordinator's own work counts towards the need", async () => {
  const { cycles } = machineWith(16);
  expect(await cycles({ workMs: 60, serialMs: 30, restMs: 10, busy: 4 })).toBeGreaterThan(1);
});

test('a thread that is busy between collections, and waits for each, leaves its core to each', async () => {
  const { state, cycles, setThreads } = machineWith(2);
  state.callers = 1;
  // As in a stop.
  setThreads(1, STATE, RUNNING);
  expect(await cycles({ workMs: 50, restMs: 500, busy: 1, busyInJob: 0 })).toBe(2);
});

test('a caller that waits all the time leaves no core of the busy threads', async () => {
  const { state, cycles } = machineWith(2);
  state.callers = 1;
  expect([await cycles({ workMs: 50, busy: 1.3 }), state.starts]).toEqual([1, 0]);
});

test('no more threads collect than there are free cores', async () => {
  const { cycles, setThreads } = machineWith(16);
  expect(await cycles({ workMs: 100, busy: 10 })).toBe(6);
  setThreads(13, STATE, RUNNING);
  expect(await cycles({ workMs: 100, busy: 10 })).toBe(3);
});

test.each(['collect()', 'memory'])(
  'a thread that begins to wait for %s leaves its core at once',
  async (what) => {
    const { state, cycles, setThreads } = machineWith(2);
    await cycles({ workMs: 100 });
    expect(await cycles({ workMs: 100, busy: 1 })).toBe(1);
    if (what === 'memory') setThreads(1, IS_STALLED, 1);
    else state.callers = 1;
    expect(await cycles({ workMs: 100, count: 1 })).toBe(2);
  },
);

test('a trace of a large heap is shared, although the cycles before it were short', async () => {
  const { heap, state, cycles } = machineWith(4);
  state.callers = 1;
  await cycles({ workMs: 100 });
  expect(await cycles({ workMs: 1 })).toBe(1);
  heap.accounts[KNOWN_OBJECTS] = 4e6;
  state.tracesAll = true;
  expect(await cycles({ workMs: 100, count: 1 })).toBe(4);
});

test('a thread that cannot start is tried again only after a minute', async () => {
  const { state, cycles } = machineWith(2, false);
  expect([await cycles({ workMs: 1000, count: 50 }), state.starts]).toEqual([1, 1]);
  expect([await cycles({ workMs: 1000, count: 50 }), state.starts]).toEqual([1, 2]);
});
