/**
 * A value that has been read, and is ready to be built in the heap.
 *
 * Its plain objects are nodes, chained so that each comes after one that mentions it. Their parts lie in one array that they share.
 */
import { describe, HeapError } from '@slideheap/heap';
import type { Handle } from '../handles/handle.js';
import type { ViewType } from '../stored/binaries.js';
import type { InstanceType } from '../stored/classes.js';
import type { Declaration } from '../stored/fields.js';
import type { Packed } from '../stored/packet.js';
import type { Shape } from '../stored/shape.js';
import { type Address, NULL, type Primitive } from '../stored/values.js';

export type Draft = Primitive | Handle | DraftNode;
export type DraftKind =
  | 'object'
  | 'array'
  | 'instance'
  | 'map'
  | 'set'
  | 'date'
  | 'regexp'
  | 'boxed'
  | 'buffer'
  | 'view'
  | 'encoded'
  | 'constant'
  | 'struct';

/** An ArrayBuffer, a typed array or a DataView. */
export interface BinaryDraft {
  readonly type: ViewType;
  bytes: Uint8Array;
  /** An ArrayBuffer's `maxByteLength`, or `FIXED`. */
  readonly maxLength: number;
  /** The ArrayBuffer of a view whose bytes are not its alone, and where in that it starts. */
  buffer: DraftNode | undefined;
  offset: number;
}

/** An array with holes: its length, and the index of each element. */
export interface Holes {
  readonly length: number;
  readonly indexes: readonly number[];
}

const NO_KEYS: readonly string[] = [];
const PATH_STEPS_SHOWN = 12;
const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;

export class DraftNode {
  next: DraftNode | undefined = undefined;
  /**
   * Its parts are `count` of `parts`, from `first` on: elements, and then the values of properties. A Map has each key
   * before its value.
   */
  first = 0;
  count = 0;
  /** The names of an object's properties, or of those that a container has besides its elements, and their shape if they have one. */
  keys = NO_KEYS;
  shape: Shape | undefined = undefined;
  /** The class of an instance, or of an array, a Map or a Set that has one of its own. */
  instance: InstanceType | undefined = undefined;
  /** A date's time, a binary value's bytes, an array's holes, a class's fields, a packed constant, or the draft of another or of what an `encode` gave. */
  payload: Draft | BinaryDraft | Holes | Declaration | Packed = undefined;
  /** Whether the value reaches it in more than one way. */
  isAliased = false;
  /** What an assignment does to the source once it has succeeded: see assignments.ts. */
  mark = 0;
  /** Its copy in the heap, while it is being built, and whether that has its parts in its inline slots. */
  address: Address = NULL;
  isInline = false;

  constructor(
    readonly kind: DraftKind,
    readonly source: object,
    readonly parts: Draft[],
  ) {}
}

export function notShareable(what: string, wayOut: string): HeapError {
  return new HeapError('ERR_NOT_SHAREABLE', `Cannot share ${what}. ${wayOut}`);
}

function stepTo(key: string): string {
  return IDENTIFIER.test(key) ? `.${key}` : `[${describe(key)}]`;
}

function describeStep({ kind, keys, parts, first, count, payload }: DraftNode, position: number): string {
  const elements = count - keys.length;
  if (position >= elements) return stepTo(keys[position - elements]);
  if (kind === 'set') return `.values()[${position}]`;
  if (kind !== 'map') return `[${(payload as Holes | undefined)?.indexes[position] ?? position}]`;
  const key = parts[first + (position & ~1)];
  const isNamed = position % 2 === 1 && (typeof key !== 'object' || key === null);
  return isNamed ? `.get(${describe(key)})` : `.${position % 2 ? 'values' : 'keys'}()[${position >> 1}]`;
}

/** The path from a value called `name` to the part at index `at`, as a program would write it. */
export function pathTo(name: string | number, top: DraftNode | undefined, at: number): string {
  const read: DraftNode[] = [];
  for (let node = top; node !== undefined && node.first <= at; node = node.next)
    if (node.count > 0) read.push(node);
  const firstMentions = new Map<Draft, number>();
  for (let i = top === undefined ? -1 : at - 1; i >= 0; i--)
    if (top?.parts[i] instanceof DraftNode) firstMentions.set(top.parts[i], i);
  const steps: string[] = [];
  // A node comes after the one that first mentions it, so one pass backwards meets every step.
  let part = at;
  for (const node of read.reverse()) {
    if (part < node.first) continue;
    steps.push(describeStep(node, part - node.first));
    part = firstMentions.get(node) ?? 0;
  }
  steps.reverse();
  if (steps.length > PATH_STEPS_SHOWN)
    steps.splice(PATH_STEPS_SHOWN / 2, steps.length - PATH_STEPS_SHOWN, '…');
  return (typeof name === 'number' ? `[${name}]` : stepTo(name).replace(/^\./, '')) + steps.join('');
}
