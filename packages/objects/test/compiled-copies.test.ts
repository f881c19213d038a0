// Once a shape has been copied out often, `toJS` and the reads of constants compile code for it.
import { expect, test } from 'vitest';
import { memoryOrder, runProcess } from '../../slideheap/test/support.js';

const KEYS = [
  '__proto__',
  'constructor',
  '"]=globalThis.hasRun=1;//',
  "'+(globalThis.hasRun=1)+'",
  `\${globalThis.hasRun=1}`,
  '*/\\\n\u2028\ud800',
  '',
  '7',
  'trap',
];

test.each([[[]], [['--disallow-code-generation-from-strings']]])(
  'many copies of one shape are exact, and no key becomes code, with flags %j',
  async (flags) => {
    const outcome = await runProcess(
      async (lib, { keys, memoryOrder }) => {
        const { deepStrictEqual } = process.getBuiltinModule('node:assert');
        const heap = await lib.createHeap({ memoryOrder });
        const records = Array.from({ length: 400 }, (_, id) =>
          Object.fromEntries(keys.map((key, i) => [key, i % 2 ? `é${id}` : { id }])),
        );
        const packed = lib.constant(structuredClone(records));
        heap.root.packed = packed;
        for (const record of records) record.self = record;
        const shared = heap.create(records);
        for (const list of [records, shared]) {
          delete list[300].constructor;
          list[301].added = list[302];
        }
        Object.defineProperty(Object.prototype, 'trap', {
          set() {
            globalThis.hasRun = 1;
          },
        });
        const copy = heap.toJS(shared);
        deepStrictEqual(heap.root.packed, packed);
        deepStrictEqual(copy, records);
        deepStrictEqual(copy.map(Object.keys), records.map(Object.keys));
        console.log(copy[399].self === copy[399], copy[301].added === copy[302], globalThis.hasRun);
      },
      { flags, data: { keys: KEYS, memoryOrder } },
    );
    expect(outcome).toEqual({ status: 0, stdout: 'true true undefined', stderr: '' });
  },
);
