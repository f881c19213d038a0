import type { CollectionReport } from './api.js';

function mebibytes(bytes: number): string {
  return `${(bytes / 2 ** 20).toFixed(1)} MiB`;
}

/** What the `log` option prints. */
export function cycleLine(report: CollectionReport): string {
  const { cycle, reason, full, atMs, ms, workMs, freedObjects, freedBytes, liveObjects, liveBytes } = report;
  const when = `collection ${cycle} at ${(atMs / 1000).toFixed(3)} s (${reason}${full ? ', full' : ''})`;
  const time = `${ms.toFixed(1)} ms, ${workMs.toFixed(1)} of work`;
  return `slideheap: ${when}: ${time}; freed ${freedObjects} objects, ${mebibytes(freedBytes)}; live ${liveObjects}, ${mebibytes(liveBytes)}\n`;
}
