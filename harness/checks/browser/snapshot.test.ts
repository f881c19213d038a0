import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openHeap, temporaryFolder } from '../../../packages/slideheap/test/support.js';
import { useChromium } from './chromium.js';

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
  const found = {};
  for (const nodes = (await loader.buildSnapshot(port1)).allNodes(); nodes.hasNext(); nodes.next())
    found[nodes.item().name()] = { retained: nodes.item().retainedSize(), distance: nodes.item().distance() };
  return found;
}`;

test("the memory panel's own loader finds what retains a large object", async () => {
  const heap = await openHeap();
  const file = join(temporaryFolder(), 'app.heapsnapshot');
  heap.root.users = new Map([['ann', { photo: new Uint8Array(100_000) }]]);
  const held = heap.create(new Set(['held']));
  await heap.writeSnapshot(file);
  const page = await browser().newPage();
  await page.goto('devtools://devtools/bundled/devtools_app.html');
  const found = await page.evaluate(`(${LOAD})(${JSON.stringify(readFileSync(file, 'utf8'))})`);
  expect(found.Map.retained).toBeGreaterThan(100_000);
  expect([found.Uint8Array.distance, found.held.distance, held.size]).toEqual([4, 3, 1]);
});
