/** Warehouse transactions on the calling thread. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createHeap, type Heap, type Mutator } from 'slideheap';
import { createLatencies, recordLatency } from '../run/latency.js';
import { createRandom } from '../workloads/random.js';
import { warehouseWorkload } from '../workloads/warehouse/index.js';
import { sizesAt } from '../workloads/warehouse/schema.js';
import { NativeWarehouse } from './baselines/warehouse.js';

export const WAREHOUSE_SECONDS = 5;
export const WARM_UP_SECONDS = 2;
/** About 250 MB live, and long enough for a collector that stops the world to do so several times. */
export const LARGE = { scale: 2.3, seconds: 10 };

export const SCALE = 0.25;
const TRACE_TURNS = 100;
const WARM_UP_TURNS = 5;
const TURN_TRANSACTIONS = 10_000;

interface Timing {
  readonly perSecond: number;
  readonly longestUs: number;
  /** The whole process's CPU time for one transaction. */
  readonly cpuUs: number;
}

/** After a warm-up, and with the same clock and histogram around each transaction as `slideheap run` has. */
export function timeEach(transact: () => void, seconds = WAREHOUSE_SECONDS): Timing {
  timeFor(transact, WARM_UP_SECONDS);
  return timeFor(transact, seconds);
}

function timeFor(transact: () => void, seconds: number): Timing {
  const latencies = createLatencies();
  const cpuBefore = process.cpuUsage();
  for (let before = performance.now(), end = before + seconds * 1000; before < end; ) {
    transact();
    const after = performance.now();
    recordLatency(latencies, after - before);
    before = after;
  }
  const { user, system } = process.cpuUsage(cpuBefore);
  const { count, max } = latencies;
  return { perSecond: count / seconds, longestUs: max / 1000, cpuUs: (user + system) / count };
}

export function nativeWarehouse(scale = SCALE): () => void {
  const warehouse = new NativeWarehouse(sizesAt(1, scale), createRandom(1, 0));
  return () => warehouse.transact();
}

function heapWarehouse(heap: Heap): () => void {
  const workload = warehouseWorkload(1, SCALE);
  const context = { thread: 0, threads: 1, random: createRandom(1, 0), heap };
  const operate = (m: Mutator): unknown => workload.operation(m, context);
  heap.mutate((m) => [workload.setup?.(m, context), workload.setupThread?.(m, context)]);
  return () => heap.mutate(operate);
}

/** Two heaps run the same transactions in short turns, because separate runs differ by more than a trace costs. */
export async function traceCost(): Promise<number> {
  const folder = mkdtempSync(join(tmpdir(), 'slideheap-bench-'));
  const heaps = [await createHeap({ trace: join(folder, 'run.jsonl') }), await createHeap()];
  const sides = heaps.map((heap) => ({ transact: heapWarehouse(heap), ms: 0 }));
  for (let turn = 0; turn < TRACE_TURNS; turn++) {
    for (const side of turn % 2 ? sides : sides.toReversed()) {
      const start = performance.now();
      for (let i = 0; i < TURN_TRANSACTIONS; i++) side.transact();
      if (turn >= WARM_UP_TURNS) side.ms += performance.now() - start;
    }
  }
  await heaps[0].close();
  rmSync(folder, { recursive: true });
  return sides[0].ms / sides[1].ms;
}
