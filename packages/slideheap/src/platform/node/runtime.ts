/** Which runtime is behind Node's modules, and whether a heap is safe on it. */
import threads from 'node:worker_threads';

const { bun, deno } = process.versions;

/** The first release that is known to close a worker's ports only after that worker has stopped. */
const OLDEST_BUN = [1, 5];

export const IS_BUN: boolean = bun !== undefined;

function isOldBun(version: string): boolean {
  const [major, minor] = version.split('.').map(Number);
  return (major - OLDEST_BUN[0] || minor - OLDEST_BUN[1]) < 0;
}

/** One line that names the runtime, if no heap can work on it. */
export function whyUnsupported(): string | undefined {
  if (deno !== undefined)
    return `slideheap does not run on Deno (this is ${deno}): its workers run on after terminate(), so their locks and objects could not be taken back. Use Node.`;
  if (bun !== undefined)
    return isOldBun(bun)
      ? `slideheap does not run on Bun ${bun}. Use Bun ${OLDEST_BUN.join('.')} or later, or Node.`
      : undefined;
  if (typeof threads.postMessageToThread !== 'function')
    return `Node ${process.version} has no postMessageToThread, by which threads reach the collector. Use Node 20.19, 22.12 or later.`;
  return undefined;
}
