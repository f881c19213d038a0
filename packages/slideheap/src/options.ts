/** Checks the options of `createHeap` and `attachHeap`, and fills in their defaults. */
import {
  ALGORITHM_OPTIONS,
  type Algorithm,
  checkKeys,
  describe,
  HeapError,
  type HeapSettings,
  invalid,
  MAX_HEAP_BYTES,
  MAX_NAME_LENGTH,
  MIN_HEAP_BYTES,
  oneOf,
  resolveAlgorithm,
} from '@slideheap/heap';
import type { TraceLabels } from '@slideheap/trace';
import { platform } from '#platform';
import type { AttachOptions, FilePath, HeapOptions } from './api.js';
import type { HeapFiles } from './platform/types.js';

const OTHER_OPTIONS = [
  'name',
  'from',
  'maxBytes',
  'trace',
  'traceLabels',
  'log',
  'stallTimeoutMs',
  'memoryOrder',
  'debug',
  'profile',
  'outliveCreator',
];

const DEFAULT_STALL_TIMEOUT_MS = 30_000;
const MAX_STALL_TIMEOUT_MS = 2 ** 31 - 1;
const LONGEST_LABELS = 8192;
const SIZE = /^(\d+(?:\.\d+)?) ?(?:([KMGT])(?:i?B)?|B)?$/i;

interface SavedFile {
  readonly files: HeapFiles;
  readonly path: string;
}

export interface Configuration {
  readonly name: string;
  readonly from: SavedFile | undefined;
  readonly maxBytes: number | 'auto';
  readonly settings: Omit<HeapSettings, 'maxBytes'>;
  readonly outliveCreator: boolean;
  readonly tracePath: string | undefined;
  readonly labels: TraceLabels;
  readonly log: boolean;
  readonly algorithm: Algorithm;
}

function parseSize(size: unknown): number | 'auto' {
  if (size === 'auto') return size;
  const parts = typeof size === 'string' ? SIZE.exec(size) : null;
  const bytes = parts ? Number(parts[1]) * 1024 ** ' KMGT'.indexOf((parts[2] ?? ' ').toUpperCase()) : size;
  if (typeof bytes !== 'number' || Number.isNaN(bytes))
    throw invalid(
      `maxBytes must be a number of bytes, a size such as '512M', or 'auto', not ${describe(size)}.`,
    );
  if (bytes < MIN_HEAP_BYTES || bytes > MAX_HEAP_BYTES)
    throw invalid(`maxBytes must be from 4 MiB to 4 GiB, not ${describe(size)}.`);
  return bytes;
}

function nameOf({
  name = platform.isMainThread ? 'main' : `worker ${platform.threadId}`,
}: AttachOptions): string {
  if (typeof name === 'string' && name.length > 0 && name.length <= MAX_NAME_LENGTH) return name;
  throw invalid(`name must be a string of 1 to ${MAX_NAME_LENGTH} characters, not ${describe(name)}.`);
}

function labelsOf({ traceLabels: labels = {} }: HeapOptions): TraceLabels {
  if (Object.prototype.toString.call(labels) !== '[object Object]')
    throw invalid(`traceLabels must be a plain object, not ${describe(labels)}.`);
  const copy = { ...labels };
  for (const [key, value] of Object.entries(copy))
    if (typeof value !== 'string' && typeof value !== 'boolean' && !Number.isFinite(value))
      throw invalid(
        `The label ${describe(key)} of traceLabels must be a string, a finite number or a boolean, not ${describe(value)}.`,
      );
  if (JSON.stringify(copy).length <= LONGEST_LABELS) return copy;
  throw invalid(`traceLabels must have at most ${LONGEST_LABELS} characters as JSON.`);
}

/** `call` names what was given the path. */
export function savedFileAt(call: string, file: FilePath): SavedFile {
  const isPath =
    typeof file === 'string' ? /^[^\0]*[^\0/]$/.test(file) : String(file?.href).startsWith('file:');
  if (!isPath) throw invalid(`${call} takes the path of a file, not ${describe(file)}.`);
  const { files } = platform;
  if (files === undefined)
    throw new HeapError('ERR_BAD_FILE', `A browser has no files, so ${call} needs Node.`);
  return { files, path: files.locate(file) };
}

export function configureAttachment(options: AttachOptions): string {
  checkKeys('attachHeap', options, ['name']);
  return nameOf(options);
}

export function configure(options: HeapOptions): Configuration {
  checkKeys('createHeap', options, [...OTHER_OPTIONS, ...ALGORITHM_OPTIONS]);
  const { trace, stallTimeoutMs = DEFAULT_STALL_TIMEOUT_MS } = options;
  if (trace !== undefined && (typeof trace !== 'string' || trace === ''))
    throw invalid(`trace must be the path of a file, not ${describe(trace)}.`);
  if (!Number.isInteger(stallTimeoutMs) || stallTimeoutMs < 1 || stallTimeoutMs > MAX_STALL_TIMEOUT_MS)
    throw invalid(
      `stallTimeoutMs must be an integer from 1 to ${MAX_STALL_TIMEOUT_MS}, not ${describe(stallTimeoutMs)}.`,
    );
  return {
    name: nameOf(options),
    from: options.from === undefined ? undefined : savedFileAt('from', options.from),
    maxBytes: parseSize(options.maxBytes ?? 'auto'),
    outliveCreator: oneOf('outliveCreator', options.outliveCreator ?? false, [false, true]),
    settings: {
      debug: oneOf('debug', options.debug ?? false, [false, true]),
      profile: oneOf('profile', options.profile ?? false, [false, true]),
      strict:
        oneOf('memoryOrder', options.memoryOrder ?? 'auto', ['auto', 'strict']) === 'strict' ||
        !platform.ordersStores,
      trace: trace !== undefined,
      stallTimeoutMs,
    },
    tracePath: trace,
    labels: labelsOf(options),
    log: oneOf('log', options.log ?? false, [false, true]),
    algorithm: resolveAlgorithm(options),
  };
}
