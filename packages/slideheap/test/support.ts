import { execFile } from 'node:child_process';
import { on } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import { createHeap } from 'slideheap';
import { expect, onTestFinished } from 'vitest';
import { ALGORITHM_OPTIONS, resolveAlgorithm } from '../../heap/src/index.js';

export const LIBRARY = new URL('../../../dist/index.js', import.meta.url);
export const memoryOrder = process.env.SLIDEHEAP_TEST_ORDER === 'strict' ? 'strict' : 'auto';
/** fast-check prints the seed of a failure. This variable replays it, or tries another. */
export const SEEDED = { seed: Number(process.env.SLIDEHEAP_TEST_SEED ?? 1) };

/** The collector under test. `npm run test:plans` sets the variable to each in turn. */
const chosen = JSON.parse(process.env.SLIDEHEAP_TEST_COLLECTOR ?? '{}');
export const algorithm = resolveAlgorithm(chosen);
/** A slow test that no choice of collector bears on runs only once. */
export const isInMatrix = 'plan' in chosen;

/** A test that names any part of the collector gets just that one. */
export async function openHeap(options = {}) {
  const collector = ALGORITHM_OPTIONS.some((name) => name in options) ? {} : chosen;
  const heap = await createHeap({ maxBytes: '16M', memoryOrder, ...collector, ...options });
  onTestFinished(() => heap.close());
  return heap;
}

/** A heap, and the worker that runs its collector. */
export async function openHeapWithCollector(options = {}) {
  const started = new Promise((resolve) => process.once('worker', resolve));
  return { heap: await openHeap(options), collector: await started };
}

export function withCode(code, message = /./) {
  return expect.objectContaining({ code, message: expect.stringMatching(message) });
}

export async function liveObjects(heap) {
  await heap.collect();
  const { objects } = await heap.verify();
  expect(heap.stats().liveObjects).toBe(objects);
  return objects;
}

export function sharedWords(length = 4) {
  return new Int32Array(new SharedArrayBuffer(length * 4));
}

export function raiseFlag(words, index = 0) {
  Atomics.store(words, index, 1);
  Atomics.notify(words, index);
}

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'slideheap-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A copy of the library with a change in its code. */
export function libraryWith(find, put) {
  const [code, file] = [readFileSync(LIBRARY, 'utf8'), join(temporaryFolder(), 'index.mjs')];
  expect(code).toMatch(find);
  writeFileSync(file, code.replace(find, put));
  return pathToFileURL(file);
}

/**
 * Runs `body({ lib, say, ...data })` on a worker, which ends with the test. `body` can use nothing from outside itself.
 * `next()` gives what it says, and then what it returns or the error that it throws.
 */
export function startThread(module, body, data = {}, options = {}) {
  const source = `
    const { parentPort, workerData } = require('node:worker_threads');
    const say = (message) => parentPort.postMessage(message);
    import(${JSON.stringify(String(module))})
      .then((lib) => (${body})({ lib, say, ...workerData }))
      .then(say, ({ code, message }) => say({ code, message }));`;
  const worker = new Worker(source, { ...options, eval: true, workerData: data });
  onTestFinished(() => worker.terminate());
  const messages = on(worker, 'message');
  return { worker, next: async () => (await messages.next()).value[0] };
}

/** The same, attached to `heap` as `heap`. */
export function startMutator(heap, body, { name = 'helper', ...data } = {}) {
  const attached = `async (context) => (${body})({ ...context, heap: await context.lib.attachHeap(context.descriptor, { name: context.name }) })`;
  return startThread(LIBRARY, attached, { descriptor: heap.descriptor, name, ...data });
}

export const PERMISSION = process.allowedNodeEnvironmentFlags.has('--permission')
  ? '--permission'
  : '--experimental-permission';

/** Runs the command line. */
export function runCommand(...args) {
  return runNode([fileURLToPath(new URL('cli.js', LIBRARY)), ...args]);
}

/** Runs `body(lib, data)` as a Node process of its own. */
export function runProcess(body, { flags = [], data = {} } = {}) {
  const source = `await (${body})(await import(${JSON.stringify(String(LIBRARY))}), ${JSON.stringify(data)});`;
  return runNode([...flags, '--input-type=module', '-e', source]);
}

function runNode(args) {
  return new Promise((resolve) => {
    execFile(process.execPath, args, { timeout: 50_000 }, (error, stdout, stderr) =>
      resolve({ status: error ? (error.code ?? error.signal) : 0, stdout: stdout.trim(), stderr }),
    );
  });
}
