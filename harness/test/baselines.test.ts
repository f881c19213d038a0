import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { openHeap } from '../../packages/slideheap/test/support.js';
import { mallocForest, nativeForest, runTrees, stackForest } from '../bench/baselines/trees.js';
import { NativeWarehouse } from '../bench/baselines/warehouse.js';
import { binaryTrees } from '../workloads/binary-trees.js';
import { createRandom } from '../workloads/random.js';
import { warehouseWorkload } from '../workloads/warehouse/index.js';
import { sizesAt, Warehouse, warehouses } from '../workloads/warehouse/schema.js';

function linesOf(run) {
  const lines = [];
  run((line) => lines.push(line));
  return lines;
}

test("the trees' baselines print what the workload prints", async () => {
  const heap = await openHeap();
  const expected = linesOf((print) => heap.mutate((m) => binaryTrees(m, 8, print)));
  for (const forest of [nativeForest(), mallocForest(), stackForest()])
    expect(linesOf((print) => runTrees(forest, 8, print))).toEqual(expected);
});

test('the warehouses of native objects and of shared structs end with the same books as the workload', {
  tags: 'slow',
}, async () => {
  const heap = await openHeap({ maxBytes: '64M' });
  const native = new NativeWarehouse(sizesAt(1, 0.05), createRandom(1, 0));
  const workload = warehouseWorkload(1, 0.05);
  const context = { thread: 0, threads: 1, random: createRandom(1, 0) };
  for (const step of ['setup', 'setupThread']) heap.mutate((m) => workload[step](m, context));
  for (let i = 0; i < 20_000; i++) {
    native.transact();
    heap.mutate((m) => workload.operation(m, context));
  }
  const districts = heap.mutate((m) =>
    heap.wrap(m.load(m.loadAt(m.loadGlobal(warehouses), 0), Warehouse.districts)),
  );
  const booksOf = ({ nextOrderId, liveLines, retiredPayments, retiredChecksum, customers }) => [
    nextOrderId,
    liveLines,
    retiredPayments,
    retiredChecksum,
    customers.map(({ balance, retiredOrders }) => [balance, retiredOrders]),
  ];
  expect(districts.map(booksOf)).toEqual(native.districts.map(booksOf));
  const structs = execFileSync(process.execPath, [
    '--harmony-struct',
    'build/bench.js',
    '--sample=structBooks',
  ]);
  expect(Object.values(JSON.parse(String(structs)))).toEqual(
    native.districts.map(
      ({ retiredChecksum, liveLines, customers }) =>
        retiredChecksum + liveLines + customers.reduce((sum, { balance }, i) => sum + balance * (i + 1), 0),
    ),
  );
});
