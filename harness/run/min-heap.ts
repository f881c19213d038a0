/** Finds the least heap in which a workload runs, by bisection. */
import { BLOCK_BYTES } from '@slideheap/heap';
import { UsageError } from './errors.js';
import type { Report } from './report.js';
import { MAX_HEAP_BYTES, MIN_HEAP_BYTES } from './settings.js';

/** The search ends once a heap that is too small lies within this share of one that is not. */
const RESOLUTION = 0.02;
/** The first try is this much above the live size, and each later one twice as far, until one runs. */
const FIRST_STEP = 0.125;

export interface LeastHeap {
  readonly minHeapBytes: number;
  /** What the workload kept alive at its end, in that heap. */
  readonly liveBytes: number;
  readonly tries: readonly { readonly heapBytes: number; readonly ok: boolean }[];
}

/** Makes one run, in the workload's usual heap if it is given no size. It gives nothing if it was interrupted. */
type RunIn = (heapBytes?: number) => Promise<Report | undefined>;

function inBlocks(bytes: number): number {
  return Math.min(MAX_HEAP_BYTES, Math.max(MIN_HEAP_BYTES, Math.ceil(bytes / BLOCK_BYTES) * BLOCK_BYTES));
}

/** Gives nothing if it was interrupted. Throws if a run fails for any other reason than a full heap, or if no heap will do. */
export async function findLeastHeap(runIn: RunIn): Promise<LeastHeap | undefined> {
  const tries: { heapBytes: number; ok: boolean }[] = [];
  let [tooSmall, enough, liveBytes] = [0, Infinity, 0];
  let size: number | undefined;
  let operations: number | undefined;
  for (let step = FIRST_STEP; ; ) {
    const report = await runIn(size);
    if (!report) return undefined;
    const { ok, error } = report;
    const heapBytes = report.heapBytes as number;
    if (!ok && (!error?.includes('[ERR_HEAP_FULL]') || heapBytes === MAX_HEAP_BYTES)) throw new Error(error);
    tries.push({ heapBytes, ok });
    if (ok) operations ??= report.operations;
    if (ok && report.leaks !== 'nothing' && report.operations !== operations)
      throw new UsageError('a collector that leaks needs more room the faster it runs. Give --operations.');
    if (ok) enough = heapBytes;
    else tooSmall = heapBytes;
    if (ok) liveBytes = report.liveBytes ?? 0;
    const floor = Math.max(tooSmall, liveBytes);
    if (enough === MIN_HEAP_BYTES || enough - floor <= Math.max(floor * RESOLUTION, BLOCK_BYTES))
      return { minHeapBytes: enough, liveBytes, tries };
    size = inBlocks(enough === Infinity ? 2 * floor : Math.min(floor * (1 + step), (floor + enough) / 2));
    step *= 2;
  }
}
