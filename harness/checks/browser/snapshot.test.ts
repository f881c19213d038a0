import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openHeap, temporaryFolder } from '../../../packages/slideheap/test/support.js';
import { useChromium } from './browsers.js';

const browser = useChromium();

/** Runs in the page. It is text, because the test runner would rewrite its import. */
const LOAD = `async (text) => {
  const tools = await import('devtools://devtools/bundled/entrypoints/heap_snapshot_worker/heap_snapshot_worker.js');
  const loader = new tools.HeapSnapshotLoader.HeapSnapshotLoader({ sendEvent() {} });
  loader.write(text);
  loader.close();
  await loader.parsingComplete;
  const { port1, port2 } = new MessageChannel();
  if (tools.HeapSnapshot.SecondaryInitManager) new tools.HeapSnapshot.SecondaryInitManager(port2);
  return loader.buildSnapshot(port1);
}`;

async function snapshotOf(heap) {
  const file = join(temporaryFolder(), 'app.heapsnapshot');
  await heap.writeSnapshot(file);
  return readFileSync(file, 'utf8');
}

/** Calls `look` in DevTools' page, with each snapshot as the memory panel has loaded it. */
async function inDevTools(texts, look) {
  const page = await browser().newPage();
  await page.goto('devtools://devtools/bundled/devtools_app.html');
  return page.evaluate(`Promise.all(${JSON.stringify(texts)}.map(${LOAD})).then(${look})`);
}

test("the memory panel's own loader finds what retains a large object", async () => {
  const heap = await openHeap();
  heap.root.users = new Map([['ann', { photo: new Uint8Array(100_000) }]]);
  const held = heap.create(new Set(['held']));
  const found = await inDevTools([await snapshotOf(heap)], ([snapshot]) => {
    const found = {};
    for (const nodes = snapshot.allNodes(); nodes.hasNext(); nodes.next())
      found[nodes.item().name()] = {
        retained: nodes.item().retainedSize(),
        distance: nodes.item().distance(),
      };
    return found;
  });
  expect(found.Map.retained).toBeGreaterThan(100_000);
  expect([found.Uint8Array.distance, found.held.distance, held.size]).toEqual([4, 3, 1]);
});

test("the memory panel's own comparison finds a leak that lies in the cells of dead objects", async () => {
  const heap = await openHeap();
  const fill = (key, length) =>
    heap.scope(() => {
      heap.root[key] = Array.from({ length }, (_, i) => new Date(i));
    });
  fill('kept', 300);
  fill('cache', 5000);
  const before = await snapshotOf(heap);
  delete heap.root.cache;
  await heap.collect();
  fill('leak', 4000);
  const { changes, between } = await inDevTools([before, await snapshotOf(heap)], ([first, second]) => {
    const diff = second.calculateSnapshotDiff(
      'first',
      first.aggregatesForDiff(second.interfaceDefinitions()),
    );
    const filter = {
      minNodeId: first.updateStaticData().maxJSObjectId,
      maxNodeId: second.updateStaticData().maxJSObjectId,
    };
    return {
      changes: Object.values(diff).map(({ name, addedCount, removedCount }) => [
        name,
        addedCount,
        removedCount,
      ]),
      between: Object.values(second.aggregatesWithFilter(filter)).map(({ name, count }) => [name, count]),
    };
  });
  expect(changes).toContainEqual(['Date', 4000, 5000]);
  expect(changes).toContainEqual(['Array', 1, 1]);
  expect(between).toContainEqual(['Date', 4000]);
});
