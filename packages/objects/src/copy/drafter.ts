/**
 * The first half of copying a value in: it reads the value into a draft. This runs the user's getters and finds
 * what cannot be shared, and so happens before the thread enters the heap or changes anything.
 */
import type { HeapError, HeapMemory } from '@slideheap/heap';
import { type Handle, handleOf } from '../handles/handle.js';
import type { ShapeTable } from '../stored/shape-table.js';
import type { Primitive } from '../stored/values.js';
import { readElements } from './array-drafts.js';
import { finishBinaries, readBinary } from './binary-drafts.js';
import { isConstant } from './constant-marks.js';
import { type Draft, DraftNode, notShareable, pathTo } from './draft.js';
import { isLiteral, NativeDate, tagOf, unbox, unusualKindOf } from './kinds.js';
import { shapesOfConstants } from './pack.js';
import { packingOf, takeLast } from './packings.js';
import { readExtras, readFields, readInstance, readObject, readOwnKeys } from './property-drafts.js';
import { type Codec, type Registration, registrationOf } from './registry.js';
import { checkSize, MOST_PART_BYTES } from './sizes.js';

/** Up to this many nodes, a search costs less than giving each object an identity hash. */
const SHORT_SEARCH = 16;
/** What `encode` gives may hold further instances that have one, to this depth. */
const DEEPEST_ENCODING = 100;

const { getTime } = NativeDate.prototype;

interface Surroundings {
  readonly shapes: ShapeTable;
  /** A constant belongs to no heap, and has neither of these. */
  readonly heap?: HeapMemory;
  /** Tells a handle of this heap from one of another. */
  isOurs?(handle: Handle): boolean;
}

/** A constant, and what an `encode` gives, is read by itself. It has no object in common with the rest, and no shared one. */
interface Enclosure {
  readonly kind: 'constant' | 'encoded';
  /** The reading that met it, and its place there. */
  readonly reading?: Reading;
  readonly at: number;
  readonly depth: number;
}

const NO_PARTS: Draft[] = [];
const WHOLE_CONSTANT: Enclosure = { kind: 'constant', at: 0, depth: 0 };

function withoutHeap(): Surroundings {
  return { shapes: shapesOfConstants(), heap: undefined, isOurs: undefined };
}

function isPlain(value: object): boolean {
  return Object.getPrototypeOf(value) === Object.prototype;
}

class Reading {
  private readonly parts: Draft[] = [];
  private top: DraftNode | undefined = undefined;
  /** The next new node follows this one. */
  private last: DraftNode | undefined = undefined;
  private size = 0;
  /** What a large value has shown so far. Most are trees, and need no more than the set. */
  private seen: Set<object> | undefined = undefined;
  private nodes: Map<object, DraftNode> | undefined = undefined;
  /** Until an object with another prototype is met, `for…in` can meet nothing inherited that runs code. */
  private areAllPlain = true;
  private hasEnclosed = false;
  /** Whether the size follows from the parts and their characters alone. */
  private isSimple = true;
  private binaries: DraftNode[] | undefined = undefined;

  constructor(
    private readonly surroundings: Surroundings,
    private readonly name: string | number,
    private readonly copiesBytes: boolean,
    private readonly enclosure?: Enclosure,
  ) {}

  /**
   * The chain grows as it is walked, so depth costs no stack. A node's children go in right behind it: depth first is
   * how a parser has laid them out in memory, and how they will be walked.
   */
  draft(value: unknown): Draft {
    const { parts } = this;
    const top = this.visit(value, 0);
    let characters = 0;
    for (let node = this.top; node !== undefined; node = node.next) {
      this.last = node;
      node.first = parts.length;
      this.read(node);
      node.count = parts.length - node.first;
      for (let at = node.first; at < parts.length; at++) {
        const part = parts[at];
        if (typeof part === 'string') characters += part.length;
        else if (typeof part !== 'number') parts[at] = this.visit(part, at);
      }
      if (this.hasEnclosed && (node.kind === 'map' || node.kind === 'set')) this.checkKeys(node);
    }
    if (this.binaries !== undefined) finishBinaries(this.binaries, this.copiesBytes);
    const { heap } = this.surroundings;
    if (heap === undefined) return top;
    const isSurelySmall =
      this.isSimple && parts.length * MOST_PART_BYTES + characters * 2 < heap.maxBytes / 2;
    if (!isSurelySmall) checkSize(heap, top);
    return top;
  }

  private visit(value: unknown, at: number): Draft {
    if (typeof value === 'function' || typeof value === 'symbol')
      throw this.refuse(
        `a ${typeof value}`,
        at,
        'Store data alone, and keep methods in a class that is given to registerClass. If its instances hold functions, give it an encode and a decode.',
      );
    if (typeof value !== 'object' || value === null) return value as Primitive;
    const handle = handleOf(value);
    if (handle === undefined) {
      const known = this.find(value);
      if (known === undefined) return this.addNode(value, at);
      known.isAliased = true;
      return known;
    }
    if (this.enclosure?.kind === 'constant')
      throw this.refuse(
        'a shared object inside a constant',
        at,
        'A constant never changes, so give it heap.toJS of the object, or a key by which to find that.',
      );
    if (this.enclosure !== undefined)
      throw this.refuse(
        'a shared object',
        at,
        'What encode gives is copied at each read, so give it heap.toJS of the object.',
      );
    if (this.surroundings.isOurs?.(handle)) return handle;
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
    const node =
      this.enclosure?.kind !== 'constant' && isConstant(source)
        ? this.enclose(new DraftNode('constant', source, this.parts), at)
        : this.newNode(source, at);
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

  private newNode(source: object, at: number): DraftNode {
    const isArray = Array.isArray(source);
    return isLiteral(source, isArray)
      ? new DraftNode(isArray ? 'array' : 'object', source, this.parts)
      : this.unusualNode(source, at);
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

  private unusualNode(source: object, at: number): DraftNode {
    const kind = unusualKindOf(source);
    if (typeof kind !== 'string') throw this.refuse(kind.what, at, kind.wayOut);
    const { type, declaration } = registrationOf(source) ?? {};
    // What is never shared by itself needs no struct.
    const node = new DraftNode(
      kind === 'struct' && this.enclosure !== undefined ? 'instance' : kind,
      source,
      this.parts,
    );
    if (node.kind === 'struct') node.payload = declaration;
    else if (type !== undefined) node.instance = { type, hidden: [] };
    this.isSimple &&= kind !== 'buffer' && kind !== 'view';
    if (kind === 'object') this.areAllPlain = false;
    else if (kind === 'buffer' || kind === 'view') this.addBinary(node, at);
    else if (kind === 'encoded') this.enclose(node, at);
    return node;
  }

  private enclose(node: DraftNode, at: number): DraftNode {
    const { source } = node;
    const kind = node.kind as Enclosure['kind'];
    const depth = (this.enclosure?.depth ?? 0) + 1;
    if (depth > DEEPEST_ENCODING)
      throw this.refuse(
        'an instance',
        at,
        `Its encode leads back to it, or through more than ${DEEPEST_ENCODING} others.`,
      );
    const enclosure = { kind, reading: this, at, depth };
    node.payload =
      kind === 'constant'
        ? (packingOf(source) ??
          new Reading(withoutHeap(), 'value', this.copiesBytes, enclosure).draft(source))
        : new Reading(this.surroundings, 'value', true, enclosure).draft(
            ((registrationOf(source) as Registration).codec as Codec).encode(source),
          );
    this.hasEnclosed = true;
    this.isSimple = false;
    return node;
  }

  private checkKeys({ kind, parts, first, count, keys }: DraftNode): void {
    for (let at = first; at < first + count - keys.length; at += kind === 'map' ? 2 : 1) {
      const key = parts[at];
      if (key instanceof DraftNode && (key.kind === 'encoded' || key.kind === 'constant'))
        throw this.refuse(
          `${key.kind === 'constant' ? 'a constant' : 'an instance with an encode'} as a key`,
          at,
          'It has no identity, so use its text or a number as the key.',
        );
    }
  }

  private read(node: DraftNode): void {
    const { kind, source, parts } = node;
    if (kind === 'object' && (this.areAllPlain || isPlain(source)))
      readObject(this, node, source as Record<string, Draft>);
    else if (kind === 'object') readOwnKeys(this, node, source as Record<string, Draft>);
    else if (kind === 'array') this.readArray(node);
    else if (kind === 'struct') readFields(this, node);
    else if (kind === 'date') node.payload = getTime.call(source);
    else if (kind === 'regexp') parts.push(String(new RegExp(source as RegExp)));
    else if (kind === 'boxed') parts.push(unbox(source));
    else if (kind === 'set') Set.prototype.forEach.call(source, (member) => parts.push(member));
    else if (kind === 'map') Map.prototype.forEach.call(source, (value, key) => parts.push(key, value));
    if (kind === 'instance' || (node.instance !== undefined && kind !== 'encoded')) readInstance(this, node);
  }

  private readArray(node: DraftNode): void {
    readElements(node, this.surroundings.heap?.maxBytes ?? Infinity);
    this.isSimple &&= node.payload === undefined;
    if (node.instance === undefined) readExtras(this, node);
  }

  get shapes(): ShapeTable {
    return this.surroundings.shapes;
  }

  pathOf(node: DraftNode): string {
    return this.pathTo(this.parts.indexOf(node));
  }

  private pathTo(at: number): string {
    const { enclosure } = this;
    const own = pathTo(this.name, this.top, at);
    if (enclosure?.reading === undefined) return own;
    const outer = enclosure.reading.pathTo(enclosure.at);
    if (enclosure.depth > 2) return outer;
    return (enclosure.kind === 'constant' ? outer : `encode(${outer})`) + own.slice('value'.length);
  }

  private refuse(what: string, at: number, wayOut: string): HeapError {
    return notShareable(`${what}, at ${this.pathTo(at)}`, wayOut);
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
    if (isPrimitive) return value as Primitive;
    const packing = takeLast(value as object);
    if (packing === undefined) return new Reading(surroundings, name, forLater).draft(value);
    const node = new DraftNode('constant', value as object, NO_PARTS);
    node.payload = packing;
    return node;
  };
}

/** Reads a value that is to become a constant, and cannot be packed. */
export function draftConstant(value: unknown): DraftNode {
  return new Reading(withoutHeap(), 'value', false, WHOLE_CONSTANT).draft(value) as DraftNode;
}
