/** A restart: opening a saved heap, beside reading and parsing the same data as JSON. Each side runs in a new process. */
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { createHeap } from 'slideheap';
import { generateDocument } from './documents.js';
import { type Round, timed } from './timing.js';

const GENERATED_BYTES = 50e6;
/** The larger file holds the document so many times. */
export const COPIES = 10;

export const FILES = { json: 'document.json', once: 'once.heap', many: 'many.heap' };

/** Fills a folder with the files. It has the JSON already, unless that is to be generated. */
export async function writeSavedFiles(folder = ''): Promise<Round> {
  const json = join(folder, FILES.json);
  if (!statSync(json, { throwIfNoEntry: false })) writeFileSync(json, generateDocument(GENERATED_BYTES));
  const document = JSON.parse(readFileSync(json, 'utf8'));
  const heap = await createHeap();
  const round: Round = {};
  for (let copy = 1; copy <= COPIES; copy++) {
    heap.root[`copy${copy}`] = heap.create(document);
    if (copy !== 1 && copy !== COPIES) continue;
    await heap.collect();
    const delays = monitorEventLoopDelay({ resolution: 1 });
    const start = performance.now();
    delays.enable();
    await heap.save(join(folder, copy === 1 ? FILES.once : FILES.many));
    delays.disable();
    round[copy === 1 ? 'once' : 'many'] = performance.now() - start;
    round.longestTurnMs = delays.max / 1e6;
    round.liveBytes ??= heap.stats().liveBytes;
  }
  await heap.close();
  const fileShare = statSync(join(folder, FILES.once)).size / statSync(json).size;
  return { ...round, fileShare };
}

export function parseFile(file = ''): Round {
  return { ms: timed(() => JSON.parse(readFileSync(file, 'utf8'))) };
}

/** The time counts the start of the collector. The peak counts all that the process has beyond Node and the loaded library. */
export async function openFile(from = ''): Promise<Round> {
  const before = process.memoryUsage.rss();
  const start = performance.now();
  const heap = await createHeap({ from });
  const ms = performance.now() - start;
  const peakBytes = process.resourceUsage().maxRSS * 1024 - before;
  await heap.collect();
  const { liveBytes } = heap.stats();
  await heap.close();
  return { ms, peakBytes, liveBytes };
}
