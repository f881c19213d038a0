/** Checks the options of `createHeap` and `attachHeap`, and fills in their defaults. */
import { isMainThread, threadId } from 'node:worker_threads';
import { describe, HeapError, type HeapSettings, MAX_HEAP_BYTES, MIN_HEAP_BYTES } from '@slideheap/heap';
import type { AttachOptions, HeapOptions } from './api.js';

const CHOICES = {
  plan: ['rc'],
  view: ['sliding'],
  cycles: ['trial-deletion'],
  memoryOrder: ['auto', 'strict'],
  debug: [false, true],
} as const;
const OTHER_OPTIONS = ['name', 'maxBytes', 'trace', 'stallTimeoutMs'];

const DEFAULT_SIZE = '256M';
const DEFAULT_STALL_TIMEOUT_MS = 30_000;
const MAX_STALL_TIMEOUT_MS = 2 ** 31 - 1;
const MAX_NAME_LENGTH = 200;
const SIZE = /^(\d+(?:\.\d+)?) ?(?:([KMGT])(?:i?B)?|B)?$/i;

export interface Configuration {
  readonly name: string;
  readonly settings: HeapSettings;
  readonly tracePath: string | undefined;
  readonly algorithm: { readonly plan: string; readonly view: string; readonly cycles: string };
}

function invalid(message: string): HeapError {
  return new HeapError('ERR_INVALID_ARGUMENT', message);
}

export function checkKeys(call: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null)
    throw invalid(`${call} takes an object of options, not ${describe(options)}.`);
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined)
    throw invalid(`${call} has no option ${describe(unknown)}. It has ${known.join(', ')}.`);
}

function choose<Key extends keyof typeof CHOICES>(
  options: HeapOptions,
  key: Key,
): (typeof CHOICES)[Key][number] {
  const choices: readonly unknown[] = CHOICES[key];
  const choice = options[key] ?? choices[0];
  if (!choices.includes(choice))
    throw invalid(`${key} must be ${choices.map(describe).join(' or ')}, not ${describe(choice)}.`);
  return choice as (typeof CHOICES)[Key][number];
}

function parseSize(size: unknown): number {
  const parts = typeof size === 'string' ? SIZE.exec(size) : null;
  const bytes = parts ? Number(parts[1]) * 1024 ** ' KMGT'.indexOf((parts[2] ?? ' ').toUpperCase()) : size;
  if (typeof bytes !== 'number' || Number.isNaN(bytes))
    throw invalid(`maxBytes must be a number of bytes or a size such as '512M', not ${describe(size)}.`);
  if (bytes < MIN_HEAP_BYTES || bytes > MAX_HEAP_BYTES)
    throw invalid(`maxBytes must be from 4 MiB to 4 GiB, not ${describe(size)}.`);
  return bytes;
}

function nameOf({ name = isMainThread ? 'main' : `worker ${threadId}` }: AttachOptions): string {
  if (typeof name === 'string' && name.length > 0 && name.length <= MAX_NAME_LENGTH) return name;
  throw invalid(`name must be a string of 1 to ${MAX_NAME_LENGTH} characters, not ${describe(name)}.`);
}

export function configureAttachment(options: AttachOptions): string {
  checkKeys('attachHeap', options, ['name']);
  return nameOf(options);
}

export function configure(options: HeapOptions): Configuration {
  checkKeys('createHeap', options, [...OTHER_OPTIONS, ...Object.keys(CHOICES)]);
  const { trace, stallTimeoutMs = DEFAULT_STALL_TIMEOUT_MS } = options;
  if (trace !== undefined && (typeof trace !== 'string' || trace === ''))
    throw invalid(`trace must be the path of a file, not ${describe(trace)}.`);
  if (!Number.isInteger(stallTimeoutMs) || stallTimeoutMs < 1 || stallTimeoutMs > MAX_STALL_TIMEOUT_MS)
    throw invalid(
      `stallTimeoutMs must be an integer from 1 to ${MAX_STALL_TIMEOUT_MS}, not ${describe(stallTimeoutMs)}.`,
    );
  const isX86 = process.arch === 'x64' || process.arch === 'ia32';
  return {
    name: nameOf(options),
    settings: {
      maxBytes: parseSize(options.maxBytes ?? DEFAULT_SIZE),
      debug: choose(options, 'debug'),
      strict: choose(options, 'memoryOrder') === 'strict' || !isX86,
      trace: trace !== undefined,
      stallTimeoutMs,
    },
    tracePath: trace,
    algorithm: {
      plan: choose(options, 'plan'),
      view: choose(options, 'view'),
      cycles: choose(options, 'cycles'),
    },
  };
}
