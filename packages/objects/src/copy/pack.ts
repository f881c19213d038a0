/** Packs the draft of a constant into `PACKET`, if it is a tree of the usual values. */
import { isErrorType } from '../stored/classes.js';
import type { Stored } from '../stored/index.js';
import { PACKET } from '../stored/packet.js';
import { toHex } from '../stored/primitives.js';
import type { Shape } from '../stored/shape.js';
import { loneBytesOf } from './binary-drafts.js';
import type { DraftNode } from './draft.js';
import * as format from './packed-format.js';

/** Packing and unpacking recurse. */
const DEEPEST = 64;
/** The most bytes of a body, and the most characters. */
const LARGEST = 2 ** 27;
/** More bytes than this are copied faster from a cell of their own. */
const MOST_BYTES = 2 ** 16;
/** A tag with its number, or with a double. */
const LONGEST_TAG = 9;
const SHORT_SEARCH = 8;

function putTag(kind: number, number: number): void {
  PACKET.reserve(PACKET.size + LONGEST_TAG);
  const { bytes } = PACKET;
  let at = PACKET.size;
  bytes[at++] = kind | (Math.min(number, format.MORE) << format.KIND_BITS);
  if (number >= format.MORE) {
    let rest = number - format.MORE;
    for (; rest > 0x7f; rest >>= 7) bytes[at++] = rest | 0x80;
    bytes[at++] = rest;
  }
  PACKET.size = at;
}

function putNumber(value: number): void {
  if ((value | 0) === value && !Object.is(value, -0))
    putTag(value < 0 ? format.NEGATIVE : format.NATURAL, value < 0 ? ~value : value);
  else {
    putTag(format.OTHER, format.DOUBLE);
    PACKET.numbers.setFloat64(PACKET.size, value, true);
    PACKET.size += 8;
  }
}

function putBytes(node: DraftNode): boolean {
  const lone = loneBytesOf(node);
  if (lone === undefined || lone.bytes.length > MOST_BYTES) return false;
  putTag(format.OTHER, lone.type === 'Buffer' ? format.BUFFER : format.BYTES);
  putNumber(lone.bytes.length);
  PACKET.reserve(PACKET.size + lone.bytes.length);
  PACKET.bytes.set(lone.bytes, PACKET.size);
  PACKET.size += lone.bytes.length;
  return true;
}

function singularOf(value: boolean | null | undefined): number {
  return typeof value === 'boolean' ? 2 + Number(value) : value === null ? 1 : 0;
}

/** Each method that returns a boolean tells whether its value could be packed. */
class Packing {
  text = '';
  readonly shapes: Shape[] = [];
  private places: Map<Shape, number> | undefined = undefined;

  constructor(private readonly heap: Pick<Stored, 'classes' | 'shapes'>) {}

  putNode(node: DraftNode, depth: number): boolean {
    const { kind, instance, payload } = node;
    if (node.isAliased || depth > DEEPEST || PACKET.size > LARGEST) return false;
    if (kind === 'object') return this.putObject(node, depth);
    if (instance !== undefined) {
      if (kind !== 'instance' || instance.hidden.length > 0 || isErrorType(instance.type.base)) return false;
      putTag(format.INSTANCE, this.heap.classes.numberOf(instance));
      return this.putObject(node, depth);
    }
    if (kind === 'date') {
      putTag(format.OTHER, format.DATE);
      putNumber(payload as number);
      return true;
    }
    if (kind === 'map' || kind === 'set') putTag(format.OTHER, kind === 'map' ? format.MAP : format.SET);
    else if (kind !== 'array' || payload !== undefined || node.keys.length > 0) return putBytes(node);
    putTag(format.LIST, node.count);
    return this.putParts(node, depth, undefined);
  }

  /** Keys that come for the first time may never come again, and so get no cell. */
  private putObject(node: DraftNode, depth: number): boolean {
    const { keys } = node;
    const shape = node.shape && this.heap.shapes.adopt(node.shape);
    const isShared = shape?.wasPacked === true;
    if (shape !== undefined) shape.wasPacked = true;
    putTag(isShared ? format.OBJECT : format.DICTIONARY, isShared ? this.placeOf(shape) : keys.length);
    return this.putParts(node, depth, isShared ? undefined : keys);
  }

  private putParts(
    { parts, first, count }: DraftNode,
    depth: number,
    keys: readonly string[] | undefined,
  ): boolean {
    for (let i = 0; i < count; i++) {
      const part = parts[first + i];
      if (keys !== undefined && !this.putText(keys[i])) return false;
      if (typeof part === 'number') putNumber(part);
      else if (typeof part === 'string') {
        if (!this.putText(part)) return false;
      } else if (typeof part === 'bigint') {
        putTag(format.OTHER, format.BIGINT);
        if (!this.putText(toHex(part))) return false;
      } else if (typeof part !== 'object' || part === null) putTag(format.OTHER, singularOf(part));
      else if (!this.putNode(part as DraftNode, depth + 1)) return false;
    }
    return true;
  }

  private putText(text: string): boolean {
    if (this.text.length + text.length > LARGEST) return false;
    putTag(format.TEXT, text.length);
    this.text += text;
    return true;
  }

  private placeOf(shape: Shape): number {
    const { shapes } = this;
    for (let i = 0; i < shapes.length && i < SHORT_SEARCH; i++) if (shapes[i] === shape) return i;
    if (shapes.length < SHORT_SEARCH) return shapes.push(shape) - 1;
    this.places ??= new Map();
    if (!this.places.has(shape)) this.places.set(shape, shapes.push(shape) - 1);
    return this.places.get(shape) as number;
  }
}

/** Tells whether it could. This is no safepoint, and runs no code of the user's. */
export function pack(whole: DraftNode, heap: Pick<Stored, 'classes' | 'shapes'>): boolean {
  const packing = new Packing(heap);
  PACKET.size = 0;
  if (!packing.putNode(whole, 0)) return false;
  PACKET.text = packing.text;
  PACKET.shapes = packing.shapes;
  return true;
}
