/** `heap.mark`, and traces in gzip. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { constants, gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  createMemory,
  drainRing,
  EVENT_MARK,
  EVENT_STALL,
  writeEvent,
  writeNamedEvent,
} from '../../heap/src/index.js';
import { openHeap, runProcess, startMutator, temporaryFolder, withCode } from './support.js';

function readTrace(file) {
  return gunzipSync(readFileSync(file))
    .toString()
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
}

function newRing() {
  const memory = createMemory({
    maxBytes: 2 ** 22,
    trace: true,
    debug: false,
    strict: false,
    stallTimeoutMs: 1,
  });
  const drain = () => {
    const seen: unknown[] = [];
    const take = (event, name) => seen.push([event[0], event[1], event[3], name]);
    return { seen, lost: drainRing(memory, 0, take) };
  };
  return { memory, drain };
}

test('any thread sets marks, inside the heap or outside, and one that is terminated keeps them', async () => {
  const trace = join(temporaryFolder(), 'run.jsonl.gz');
  const heap = await openHeap({ trace });
  const name = '"\n</script>\ud800 倉庫'.padEnd(200, '!');
  heap.mark(name);
  const { worker, next } = startMutator(heap, ({ heap, say }) => {
    heap.mutate(() => heap.mark('inside', { operations: 0 }));
    say('marked');
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  });
  expect(await next()).toBe('marked');
  await worker.terminate();
  heap.mark('last', { operations: Number.MAX_SAFE_INTEGER });
  await heap.close();
  const marks = readTrace(trace).filter(({ type }) => type === 'mark');
  expect(marks.sort((a, b) => a.thread - b.thread || a.t - b.t).map(({ t, type, ...mark }) => mark)).toEqual([
    { thread: 1, name },
    { thread: 1, name: 'last', operations: Number.MAX_SAFE_INTEGER },
    { thread: 2, name: 'inside', operations: 0 },
  ]);
});

test('a bad mark is refused without a trace too, and so is any mark after close', async () => {
  const heap = await openHeap();
  heap.mark('fine', { operations: 1 });
  for (const args of [
    [''],
    [7],
    ['x'.repeat(201)],
    ['x', 5],
    ['x', { operations: -1 }],
    ['x', { operations: 0.5 }],
    ['x', { ops: 1 }],
  ])
    expect(() => heap.mark(...args)).toThrow(withCode('ERR_INVALID_ARGUMENT'));
  const closing = heap.close();
  expect(() => heap.mark('late')).toThrow(withCode('ERR_HEAP_CLOSED'));
  await closing;
});

test('names pass through the ring whole, also where it and its counters wrap', () => {
  const { memory, drain } = newRing();
  memory.ringControl.fill(2 ** 31 - 700, 0, 2);
  const unit = fc.nat(0xffff).map((code) => String.fromCharCode(code));
  fc.assert(
    fc.property(fc.array(fc.string({ unit, minLength: 1, maxLength: 200, size: 'max' })), (names) => {
      for (const name of names) writeNamedEvent(memory, 0, [EVENT_MARK, 1.5, 7], name);
      writeEvent(memory, 0, [EVENT_STALL, 2, 3, 4]);
      const seen = [...names.map((name) => [EVENT_MARK, 1.5, 7, name]), [EVENT_STALL, 2, 4, '']];
      expect(drain()).toEqual({ seen, lost: 0 });
    }),
    { seed: 1 },
  );
  expect(memory.ringControl[0]).toBeLessThan(0);
});

test('a flood of marks is counted as lost, and leaves room for other events', () => {
  const { memory, drain } = newRing();
  for (let i = 0; i < 1000; i++) writeNamedEvent(memory, 0, [EVENT_MARK, i, 0], 'flood');
  for (let i = 0; i < 128; i++) writeEvent(memory, 0, [EVENT_STALL, 0, 0, 0]);
  const { seen, lost } = drain();
  expect([seen.length, lost]).toEqual([192 + 128, 1000 - 192]);
});

test('each heap of a process that is killed leaves a gzip file with its finished collections', async () => {
  const folder = temporaryFolder();
  await runProcess(
    async (lib, { pattern }) => {
      process.env.SLIDEHEAP_TRACE = pattern;
      const heaps = [await lib.createHeap({ maxBytes: '4M' }), await lib.createHeap({ maxBytes: '4M' })];
      for (const heap of heaps) {
        await heap.collect();
        // The lines of a collection are written just after it is reported, and before the next one starts.
        await heap.collect();
      }
      process.kill(process.pid, 'SIGKILL');
    },
    { data: { pattern: join(folder, 'run.jsonl.gz') } },
  );
  expect(readdirSync(folder).sort()).toEqual(['run-0-2.jsonl.gz', 'run.jsonl.gz']);
  for (const file of readdirSync(folder)) {
    const text = gunzipSync(readFileSync(join(folder, file)), { finishFlush: constants.Z_SYNC_FLUSH });
    expect(text.toString()).toMatch(/^\{"type":"header".*"type":"cycle-end","cycle":1,/s);
  }
});
