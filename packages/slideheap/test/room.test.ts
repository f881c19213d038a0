import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { totalmem } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import fc from 'fast-check';
import { arrayOf, globalSlot, NULL } from 'slideheap';
import { expect, test } from 'vitest';
import {
  isInMatrix,
  LIBRARY,
  liveObjects,
  openHeap,
  PERMISSION,
  runProcess,
  SEEDED,
  startMutator,
  temporaryFolder,
  withCode,
} from './support.js';

const Slots = arrayOf('any');
const Ints = arrayOf('int32');
const kept = globalSlot('kept', Slots);

test('threads that each drop arrays of over half the heap all get their turn', { tags: 'slow' }, async () => {
  const heap = await openHeap({ maxBytes: '4M' });
  const work = ({ lib, heap }) => {
    for (let i = 0; i < 30; i++) heap.mutate((m) => lib.arrayOf('uint8').new(m, 2_300_000));
    return 'done';
  };
  const threads = Array.from({ length: 6 }, () => startMutator(heap, work));
  expect(await Promise.all(threads.map(({ next }) => next()))).toEqual(threads.map(() => 'done'));
});

test('sparse survivors leave their blocks to objects of other sizes', async () => {
  const heap = await openHeap({ maxBytes: '4M' });
  const lengths = [5, 600, 9, 20, 1, 100];
  heap.mutate((m) => m.storeGlobal(kept, Slots.new(m, lengths.length)));
  for (const [phase, length] of lengths.entries()) {
    heap.mutate((m) => {
      // Chained in short arrays, so that nothing here needs a large gap.
      const chain = (head, object) => {
        const link = m.scope(() => Slots.new(m, m.root(object) && 2));
        m.storeAt(link, 0, m.loadAt(head, 0));
        m.storeAt(link, 1, object);
        m.storeAt(head, 0, link);
      };
      const [all, survivors] = [m.root(Slots.new(m, 1)), m.root(Slots.new(m, 1))];
      for (let bytes = 0; bytes < 2.5 * 2 ** 20; bytes += length * 4 + 36) {
        const object = Ints.new(m, length);
        chain(all, object);
        if (length < 100 && bytes % 8000 < length * 4 + 36) chain(survivors, object);
      }
      m.storeAt(m.loadGlobal(kept), phase, survivors);
    });
  }
  await heap.verify();
  heap.mutate((m) => m.storeGlobal(kept, NULL));
  expect(await liveObjects(heap)).toBe(0);
});

test('objects of any size take just their room, and keep their contents beside their neighbours', async () => {
  const heap = await openHeap({ maxBytes: '4M' });
  const length = fc.oneof(fc.nat(600), fc.nat(5000), fc.integer({ min: 4080, max: 4100 }), fc.nat(50_000));
  await fc.assert(
    fc.asyncProperty(fc.array(fc.array(fc.tuple(fc.nat(11), length)), { maxLength: 5 }), async (rounds) => {
      heap.mutate((m) => m.storeGlobal(kept, Slots.new(m, 12)));
      for (const round of rounds) {
        heap.mutate((m) => {
          for (const [slot, length] of round) {
            const array = Ints.new(m, length);
            for (let i = 0; i < length; i++) m.setIntAt(array, i, m.getIntAt(array, i) + length);
            m.storeAt(m.loadGlobal(kept), slot, array);
          }
        });
        await heap.collect();
      }
      const lengths = [...new Map(rounds.flat())];
      const wrong = heap.mutate((m) =>
        lengths.filter(([slot, length]) =>
          Array.from({ length }).some((_, i) => m.getIntAt(m.loadAt(m.loadGlobal(kept), slot), i) !== length),
        ),
      );
      expect(wrong).toEqual([]);
      const { bytes } = await heap.verify();
      if (rounds.length > 0)
        expect(bytes).toBeLessThanOrEqual(lengths.reduce((sum, [, n]) => sum + n * 4.4 + 64, 64));
    }),
    { ...SEEDED, numRuns: 30 },
  );
});

test('a BigInt that finds no gap is stored in pieces, as a value and as a key', async () => {
  const heap = await openHeap({ maxBytes: '4M', debug: true });
  const filler = heap.create([]);
  expect(() => {
    for (;;) filler.push('x'.repeat(500));
  }).toThrow(withCode('ERR_HEAP_FULL'));
  for (let i = 0; i < filler.length; i++) if (i % 8) filler[i] = 0;
  const big = -(3n ** 100_000n);
  heap.root.map = new Map([[big, big + 1n]]);
  await heap.collect();
  expect([heap.root.map.get(big) - big, heap.root.map.has(big - 1n)]).toEqual([1n, false]);
  await heap.verify();
});

test('the message of a full heap names what holds its memory', async () => {
  const heap = await openHeap({ maxBytes: '4M' });
  const messageOf = (fill) => {
    try {
      for (let i = 0; ; i++) fill(i);
    } catch (error) {
      expect(error.stack).toContain(error.message);
      return error.message;
    }
  };
  heap.root.small = 'x'.repeat(1_000_000);
  heap.root['the rows'] = new Map();
  const rows = heap.root['the rows'];
  expect(messageOf((i) => rows.set(i, 'x'.repeat(4000)))).toMatch(
    /in use\. They are held by heap\.root\["the rows"\] \(7\d%\) and by heap\.root\.small \(2\d%\)\. Drop .*raise maxBytes\.$/,
  );
  rows.clear();
  const mine = [];
  expect(messageOf(() => mine.push(heap.create({ body: 'x'.repeat(4000) })))).toMatch(
    /held by the shared objects that thread "\w+ ?\d*" has in hand \(7\d%\)/,
  );
  for (const shared of mine) heap.release(shared);
  const tickets = [];
  expect(
    messageOf(() => tickets.push(heap.scope(() => heap.ticket(heap.create({ body: 'x'.repeat(4000) }))))),
  ).toMatch(/held by tickets that no thread has redeemed \(7\d%\).*heap\.discardTickets/);
  for (const ticket of tickets) heap.release(heap.redeem(ticket));
  expect(messageOf(() => heap.create(Array(900).fill('x'.repeat(4000))))).toMatch(
    /held by values that were still being built \(7\d%\)/,
  );
  expect(messageOf(() => heap.mutate((m) => m.storeGlobal(kept, Slots.new(m, 500_000))))).toMatch(
    /held by the global "kept" \(6\d%\)/,
  );
});

test.skipIf(isInMatrix)(
  'by default, a heap takes up to a third of the memory that the process may use, and less where reservations count as used',
  { tags: 'slow' },
  async () => {
    const sizeWith = async (limit, platform = process.platform) => {
      const { stdout } = await runProcess(
        async (lib, { limit, platform }) => {
          Object.defineProperty(process, 'platform', { value: platform });
          process.constrainedMemory = () => limit;
          console.log((await lib.createHeap()).stats().maxBytes);
        },
        { data: { limit, platform } },
      );
      return Number(stdout);
    };
    const sizes = await Promise.all([400, 600, 1200].map((mib) => sizeWith(mib * 2 ** 20)));
    expect(sizes.map((size) => size / 2 ** 20)).toEqual([200, 256, 400]);
    expect(await sizeWith(2 ** 32, 'win32')).toBe(256 * 2 ** 20);
    expect(await sizeWith(0)).toBeGreaterThan(Math.min(2 ** 32, totalmem() / 3) - 2 ** 22 - 1);
  },
);

/** The output of a script that has so much more address space than Node needs to start. */
async function runLimited(spareMb, script) {
  const measure = `console.log(/VmSize:\\s+(\\d+)/.exec(require('fs').readFileSync('/proc/self/status', 'latin1'))[1])`;
  const run = promisify(execFile);
  const bare = Number((await run(process.execPath, ['-e', measure])).stdout);
  const command = `ulimit -c 0; ulimit -v ${bare + spareMb * 1024}; exec "$0" --input-type=module -e "$1"`;
  return (await run('sh', ['-c', command, process.execPath, script], { timeout: 20_000 })).stdout.trim();
}

test.runIf(process.platform === 'linux' && !isInMatrix)(
  'under ulimit -v, a closed heap makes way for the next',
  { tags: 'slow' },
  async () => {
    const script = `
    const { createHeap } = await import('${LIBRARY}');
    const use = async (maxBytes) => {
      const heap = await createHeap({ maxBytes });
      await heap.close();
      return heap.stats().maxBytes / 2 ** 20;
    };
    const sizes = [];
    for (const maxBytes of ['4M', '4M', 'auto', ...Array(8).fill('256M'), 'auto']) sizes.push(await use(maxBytes));
    console.log(JSON.stringify(sizes));`;
    const [, , first, ...later] = JSON.parse(await runLimited(4000, script));
    expect(later.pop()).toBeGreaterThan(first * 0.8);
    expect(later).toEqual(Array(8).fill(256));
  },
);

test.runIf(process.platform === 'linux' && !isInMatrix)(
  'under ulimit -v there is a heap or a refusal, and never an abort',
  { tags: 'slow' },
  async () => {
    const script = `
    const { createHeap } = await import('${LIBRARY}');
    const open = (maxBytes) => createHeap({ maxBytes }).then((heap) => heap.collect().then(() => 'heap'), ({ code }) => code);
    console.log(...(await Promise.all([open('256M'), open('auto')])));`;
    const outcomes = new Set();
    for (const spareMb of [400, 800, 1200, 1600, 2000, 4000]) outcomes.add(await runLimited(spareMb, script));
    expect([...outcomes].join(' ')).toMatch(/^(ERR_OUT_OF_MEMORY |heap )+heap heap$/);
    expect(outcomes).toContain('ERR_OUT_OF_MEMORY ERR_OUT_OF_MEMORY');
  },
);

test.skipIf(isInMatrix)(
  'a closed heap lets go of its buffer, even while the program keeps the heap',
  async () => {
    const result = await runProcess(async (lib) => {
      const heap = await lib.createHeap();
      heap.root.big = { bytes: new Uint8Array(20_000_000) };
      heap.root.big.bytes[0] = 1;
      const alive = setInterval(() => {}, 1000);
      globalThis.registry = new FinalizationRegistry(() => {
        console.log('freed', heap.stats().liveBytes > 20_000_000);
        clearInterval(alive);
      });
      globalThis.registry.register(heap.descriptor.buffer);
      await heap.close();
    });
    expect(result).toEqual({ status: 0, stdout: 'freed true', stderr: '' });
  },
);

test.skipIf(isInMatrix)(
  "under Node's permission model, a trace goes only where the program may write",
  async () => {
    const [open, closed] = [temporaryFolder(), temporaryFolder()];
    const files = [join(open, 'trace'), join(closed, 'trace')];
    writeFileSync(files[1], 'mine');
    const result = await runProcess(
      async (lib, { files }) => {
        for (const trace of files)
          console.log(await lib.createHeap({ trace }).then((heap) => heap.close(), String));
      },
      {
        flags: [
          PERMISSION,
          '--allow-fs-read=*',
          '--allow-worker',
          `--allow-fs-write=${open}`,
          '--no-warnings',
        ],
        data: { files },
      },
    );
    expect(result.stdout).toMatch(/^undefined\n.*Cannot write the trace.*--allow-fs-write/);
    expect(files.map((file) => readFileSync(file, 'utf8'))).toEqual([expect.stringMatching(/"end"/), 'mine']);
  },
);

test('an array that the whole heap could not hold is refused without a collection', async () => {
  const heap = await openHeap({ maxBytes: '4M' });
  heap.root.list = [];
  const grow = () => Reflect.set(heap.root.list, 'length', 1_100_000);
  expect(grow).toThrow(withCode('ERR_HEAP_FULL'));
  expect(grow).toThrow(/in use\. It is larger than the whole heap\. Split it, or raise maxBytes/);
  expect(heap.stats().collections).toBe(0);
});
