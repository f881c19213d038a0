/**
 * The first half of copying a value in: it reads the value into a draft. This runs the user's getters and finds
 * what cannot be shared, and so happens before the thread enters the heap or changes anything.
 */
import { describe, HeapError } from '@slideheap/heap';
import { type Handle, handleOf } from '../handles/handle.js';
import { checkListLength } from '../stored/lists.js';
import type { Shapes } from '../stored/shapes.js';
import type { Primitive } from '../stored/values.js';
import { finishBinaries, readBinary } from './binary-drafts.js';
import { type Draft, type DraftKind, DraftNode, HOLE, notShareable, pathTo } from './draft.js';
import { readError } from './error-drafts.js';
import { tagOf, unbox, unusualKindOf } from './kinds.js';
import { registeredClassOf } from './registry.js';
import type { Warnings } from './warnings.js';

/** Within `for…in`, V8 drops a call of this one, and not of `Object.hasOwn`. */
const isOwn = Object.prototype.hasOwnProperty;

/** Up to this many nodes, a search costs less than giving each object an identity hash. */
const SHORT_SEARCH = 16;
const SHORT_ARRAY = 8;

interface Surroundings {
  readonly shapeWith: Shapes['shapeWith'];
  readonly maxBytes: number;
  readonly warnings: Warnings;
  /** Tells a handle of this heap from one of another. */
  isOurs(handle: Handle): boolean;
}

function isPlain(value: object): boolean {
  return Object.getPrototypeOf(value) === Object.prototype;
}

class Reading {
  private readonly parts: Draft[] = [];
  /** The keys of the node that is being read. */
  private readonly keys: string[] = [];
  private top: DraftNode | undefined = undefined;
  /** The next new node follows this one. */
  private last: DraftNode | undefined = undefined;
  private size = 0;
  /** What a large value has shown so far. Most are trees, and need no more than the set. */
  private seen: Set<object> | undefined = undefined;
  private nodes: Map<object, DraftNode> | undefined = undefined;
  /** Until an object with another prototype is met, `for…in` can meet nothing inherited that runs code. */
  private areAllPlain = true;
  private binaries: DraftNode[] | undefined = undefined;

  constructor(
    private readonly surroundings: Surroundings,
    private readonly name: string | number,
    private readonly copiesBytes: boolean,
  ) {}

  /**
   * The chain grows as it is walked, so depth costs no stack. A node's children go in right behind it: depth first is
   * how a parser has laid them out in memory, and how they will be walked.
   */
  draft(value: unknown): Draft {
    const { parts } = this;
    const top = this.visit(value, 0);
    for (let node = this.top; node !== undefined; node = node.next) {
      this.last = node;
      node.first = parts.length;
      this.read(node);
      node.count = parts.length - node.first;
      for (let at = node.first; at < parts.length; at++) {
        const part = parts[at];
        if (typeof part !== 'string' && typeof part !== 'number' && part !== HOLE)
          parts[at] = this.visit(part, at);
      }
    }
    if (this.binaries !== undefined) finishBinaries(this.binaries, this.copiesBytes);
    return top;
  }

  private visit(value: unknown, at: number): Draft {
    if (typeof value === 'function' || typeof value === 'symbol') throw this.refuse(`a ${typeof value}`, at);
    if (typeof value !== 'object' || value === null) return value as Primitive;
    const handle = handleOf(value);
    if (handle === undefined) return this.find(value) ?? this.addNode(value, at);
    if (this.surroundings.isOurs(handle)) return handle;
    throw this.refuse('an object of another heap', at, "Copy it with that heap's toJS.");
  }

  /** The node of an object that was met before. For any other, `addNode` must follow. */
  private find(source: object): DraftNode | undefined {
    const { seen } = this;
    if (seen !== undefined) {
      if (seen.add(source).size > this.size) return undefined;
      this.seen = undefined;
      this.nodes = new Map(this.listNodes().map((node) => [node.source, node]));
    }
    if (this.nodes !== undefined) return this.nodes.get(source);
    let node = this.top;
    while (node !== undefined && node.source !== source) node = node.next;
    return node;
  }

  private addNode(source: object, at: number): DraftNode {
    const kind = Array.isArray(source) ? 'array' : isPlain(source) ? 'object' : this.unusualKind(source, at);
    const node = new DraftNode(kind, source, this.parts);
    if (kind === 'buffer' || kind === 'view') this.addBinary(node, at);
    if (this.last === undefined) this.top = node;
    else {
      node.next = this.last.next;
      this.last.next = node;
    }
    this.last = node;
    if (++this.size === SHORT_SEARCH) this.seen = new Set(this.listNodes().map((each) => each.source));
    this.nodes?.set(source, node);
    return node;
  }

  private addBinary(node: DraftNode, at: number): void {
    if (!readBinary(node))
      throw this.refuse(
        `the ${tagOf(node.source)}`,
        at,
        'Its memory has been transferred, or has shrunk away.',
      );
    this.binaries ??= [];
    this.binaries.push(node);
  }

  private listNodes(): DraftNode[] {
    const nodes: DraftNode[] = [];
    for (let node = this.top; node !== undefined; node = node.next) nodes.push(node);
    return nodes;
  }

  private unusualKind(source: object, at: number): DraftKind {
    const kind = unusualKindOf(source);
    if (kind === 'object' || kind === 'instance') this.areAllPlain = false;
    if (kind !== undefined) return kind;
    const tag = tagOf(source);
    const wayOut =
      tag === 'SharedArrayBuffer'
        ? 'It is memory of its own: post it, or store a typed array of it, which is copied.'
        : undefined;
    throw this.refuse(`an object of type ${describe(tag)}`, at, wayOut);
  }

  private read(node: DraftNode): void {
    const { kind, source, parts } = node;
    if (kind === 'object') this.readObject(node, source as Record<string, Draft>);
    else if (kind === 'array') this.readArray(node, source as Draft[]);
    else if (kind === 'instance') this.readInstance(node, source as Record<string, Draft>);
    else if (kind === 'date') node.payload = Date.prototype.getTime.call(source);
    else if (kind === 'regexp') parts.push(String(new RegExp(source as RegExp)));
    else if (kind === 'boxed') parts.push(unbox(source));
    else if (kind === 'set') Set.prototype.forEach.call(source, (member) => parts.push(member));
    else if (kind === 'map') Map.prototype.forEach.call(source, (value, key) => parts.push(key, value));
  }

  /** A property that an earlier getter has deleted is left out, as by `structuredClone`. */
  private readObject(node: DraftNode, source: Record<string, Draft>): void {
    const { keys, parts } = this;
    let count = 0;
    if (this.areAllPlain || isPlain(source)) {
      // V8 reads the values of a `for…in` by their positions, whatever the object's hidden class.
      for (const key in source) {
        if (!isOwn.call(source, key)) continue;
        keys[count++] = key;
        parts.push(source[key]);
      }
    } else {
      for (const key of Object.keys(source)) {
        if (!isOwn.call(source, key)) continue;
        keys[count++] = key;
        parts.push(source[key]);
      }
    }
    this.setKeys(node, keys, count);
  }

  private setKeys(node: DraftNode, keys: readonly string[], count: number): void {
    node.shape = this.surroundings.shapeWith(keys, count);
    node.keys = node.shape === undefined ? keys.slice(0, count) : node.shape.keys;
  }

  private readInstance(node: DraftNode, source: Record<string, Draft>): void {
    const registered = registeredClassOf(source);
    if (registered?.base === 'Object') {
      node.payload = { type: registered, hidden: [] };
      this.readObject(node, source);
      return;
    }
    const { keys, values, ...type } = readError(source, registered, this.surroundings.warnings);
    node.payload = type;
    for (const value of values) this.parts.push(value as Draft);
    this.setKeys(node, keys, keys.length);
  }

  private readArray(node: DraftNode, source: Draft[]): void {
    const { parts } = this;
    const { length } = source;
    const { maxBytes } = this.surroundings;
    checkListLength(length);
    if (length * 4 > maxBytes)
      throw new HeapError(
        'ERR_HEAP_FULL',
        `A value of ${length * 4} bytes does not fit in a heap of ${maxBytes}. Raise maxBytes.`,
      );
    let present = 0;
    for (let i = 0; i < length; i++) {
      const element = source[i];
      const isThere = element !== undefined || i in source;
      parts.push(isThere ? element : HOLE);
      if (isThere) present++;
    }
    // Only to learn if it has other properties. Naming each index of a long array would cost far more.
    if ((length <= SHORT_ARRAY ? Object.keys(source) : Object.values(source)).length <= present) return;
    node.keys = Object.keys(source).slice(present);
    node.shape = this.surroundings.shapeWith(node.keys, node.keys.length);
    for (const key of node.keys) parts.push(Reflect.get(source, key));
  }

  private refuse(what: string, at: number, wayOut?: string): HeapError {
    return notShareable(`${what}, at ${pathTo(this.name, this.top, at)}`, wayOut);
  }
}

/**
 * Reads a value. `name` begins the path in an error message: the property that is being set, or else `value`.
 * `forLater` is for a draft that is built after user code has run again, and may have changed its bytes.
 */
export type Drafter = (value: unknown, name?: string | number, forLater?: boolean) => Draft;

export function createDrafter(surroundings: Surroundings): Drafter {
  return (value, name = 'value', forLater = false) => {
    const isPrimitive =
      typeof value === 'object' ? value === null : typeof value !== 'function' && typeof value !== 'symbol';
    return isPrimitive ? (value as Primitive) : new Reading(surroundings, name, forLater).draft(value);
  };
}
