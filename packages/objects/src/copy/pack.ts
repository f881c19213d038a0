/**
 * Packs a value in one pass, if it is a tree of the usual values. This runs the user's getters, and so happens outside
 * the heap. Whatever it leaves alone goes to the drafter, which also says why a value is refused.
 */
import { handleOf } from '../handles/handle.js';
import { type InstanceType, isErrorType } from '../stored/classes.js';
import { SHORT_BODY } from '../stored/packed-cells.js';
import { Body, type Packed } from '../stored/packet.js';
import { toHex } from '../stored/primitives.js';
import type { Shape } from '../stored/shape.js';
import { ShapeTable } from '../stored/shape-table.js';
import { hasOtherKeys } from './array-drafts.js';
import { loneBytesIn } from './binary-drafts.js';
import { packerOnceHot } from './copier.js';
import type { DraftKind } from './draft.js';
import { draftInstance } from './instance-drafts.js';
import { isArguments, isLiteral, NativeDate, unusualKindOf } from './kinds.js';
import * as format from './packed-format.js';
import { registrationOf } from './registry.js';

/** Packing and unpacking recurse. */
const DEEPEST = 64;
/** The most bytes of a body, and the most characters. */
const LARGEST = 2 ** 27;
/** More bytes than this are copied faster from a cell of their own. */
const MOST_BYTES = 2 ** 16;
/** A tag with its number, or with a double. */
const LONGEST_TAG = 9;
const SHORT_SEARCH = 16;
const NO_BODY: readonly number[] = [];

const { getTime } = NativeDate.prototype;

/** A getter may pack another value, so a body is taken from here for as long as it is in use. */
const spare: { body?: Body; shapes?: ShapeTable } = { body: undefined, shapes: undefined };

/** The shapes of constants, which belong to no heap. */
export function shapesOfConstants(): ShapeTable {
  spare.shapes ??= new ShapeTable();
  return spare.shapes;
}

/** Each method that returns a boolean tells whether its value could be packed. */
export class Packing implements Packed {
  body: Packed['body'] = NO_BODY;
  text = '';
  readonly shapes: Shape[] = [];
  classes: [number, InstanceType][] | undefined = undefined;
  /** Every object that it has met, and the kinds of those that are neither plain objects nor arrays. */
  readonly objects: object[] = [];
  kinds: Map<object, DraftKind> | undefined = undefined;
  private times: [Date, number][] | undefined = undefined;
  private mayChange = false;
  private size = 0;
  /** For a large value. */
  private seen: Set<object> | undefined = undefined;
  private places: Map<Shape, number> | undefined = undefined;

  constructor(
    private readonly out: Body,
    private readonly table: ShapeTable,
  ) {}

  /** Whether the value, which has been frozen since, is sure to be as it was packed. */
  isCurrent(): boolean {
    return (
      !this.mayChange && (this.times?.every(([date, time]) => Object.is(getTime.call(date), time)) ?? true)
    );
  }

  run(value: object): boolean {
    if (!this.putContainer(value, 0)) return false;
    const { words } = this.out;
    const length = (this.size + 3) >> 2;
    if (length > SHORT_BODY) this.body = words.slice(0, length);
    else {
      const body = new Array(length);
      for (let i = 0; i < length; i++) body[i] = words[i];
      this.body = body;
    }
    this.seen = undefined;
    return true;
  }

  private putTag(kind: number, number: number): void {
    const { out } = this;
    out.reserve(this.size + LONGEST_TAG);
    const { bytes } = out;
    let at = this.size;
    bytes[at++] = kind | (Math.min(number, format.MORE) << format.KIND_BITS);
    if (number >= format.MORE) {
      let rest = number - format.MORE;
      for (; rest > 0x7f; rest >>= 7) bytes[at++] = rest | 0x80;
      bytes[at++] = rest;
    }
    this.size = at;
  }

  private putNumber(value: number): void {
    if ((value | 0) === value && !Object.is(value, -0))
      this.putTag(value < 0 ? format.NEGATIVE : format.NATURAL, value < 0 ? ~value : value);
    else {
      this.putTag(format.OTHER, format.DOUBLE);
      this.out.numbers.setFloat64(this.size, value, true);
      this.size += 8;
    }
  }

  private putText(text: string): boolean {
    if (this.text.length + text.length > LARGEST) return false;
    this.putTag(format.TEXT, text.length);
    this.text += text;
    return true;
  }

  put(value: unknown, depth: number): boolean {
    if (typeof value === 'string') return this.putText(value);
    if (typeof value === 'number') this.putNumber(value);
    else if (typeof value === 'boolean') this.putTag(format.OTHER, value ? format.TRUE : format.FALSE);
    else if (value === undefined || value === null)
      this.putTag(format.OTHER, value === null ? format.NULL : format.UNDEFINED);
    else if (typeof value === 'object') return this.putContainer(value, depth + 1);
    else if (typeof value !== 'bigint') return false;
    else {
      this.putTag(format.OTHER, format.BIGINT);
      return this.putText(toHex(value));
    }
    return true;
  }

  /** Notes an object, and tells whether it is new. */
  private meet(source: object): boolean {
    const { objects } = this;
    if (objects.length === SHORT_SEARCH) this.seen = new Set(objects);
    if (this.seen !== undefined) return objects.push(source) === this.seen.add(source).size;
    for (let i = 0; i < objects.length; i++) if (objects[i] === source) return false;
    objects.push(source);
    return true;
  }

  private putContainer(source: object, depth: number): boolean {
    if (depth > DEEPEST || this.size > LARGEST || handleOf(source) !== undefined || !this.meet(source))
      return false;
    const isArray = Array.isArray(source);
    if (!isLiteral(source, isArray)) return this.putUnusual(source, depth);
    return isArray ? this.putArray(source, depth) : this.putObject(source, depth);
  }

  private putArray(source: readonly unknown[], depth: number): boolean {
    const { length } = source;
    if (length > LARGEST) return false;
    this.putTag(format.LIST, length);
    for (let i = 0; i < length; i++) {
      const element = source[i];
      if ((element === undefined && !(i in source)) || !this.put(element, depth)) return false;
    }
    return !hasOtherKeys(source, length);
  }

  private putObject(source: object, depth: number): boolean {
    return (
      this.table.guessNext().packer?.(source, this, depth) ??
      this.putKeyed(source, Object.keys(source), depth)
    );
  }

  /** A shape's packer calls this, and then `put` with each value. */
  begin(shape: Shape): void {
    this.table.noteNext(shape);
    this.putTag(format.OBJECT, this.placeOf(shape));
  }

  /** Keys that come for the first time may never come again, and so get no shape. */
  private putKeyed(source: object, keys: readonly string[], depth: number): boolean {
    const shape = this.table.shapeWith(keys);
    const isShared = shape?.wasPacked === true;
    if (isShared) {
      shape.packer ??= packerOnceHot(shape);
      this.begin(shape);
    } else this.putTag(format.DICTIONARY, keys.length);
    if (shape !== undefined) shape.wasPacked = true;
    for (const key of keys) {
      // A getter may delete a key.
      const isThere = Object.hasOwn(source, key) && (isShared || this.putText(key));
      if (!isThere || !this.put(Reflect.get(source, key), depth)) return false;
    }
    return !isArguments(source, keys);
  }

  private putUnusual(source: object, depth: number): boolean {
    const kind = unusualKindOf(source);
    if (typeof kind !== 'string') return false;
    this.kinds ??= new Map();
    this.kinds.set(source, kind);
    if (kind === 'instance' || kind === 'struct') return this.putInstance(source, depth);
    if (registrationOf(source) !== undefined) return false;
    if (kind === 'object') return this.putKeyed(source, Object.keys(source), depth);
    if (kind === 'array') return this.putArray(source as unknown[], depth);
    if (kind === 'map' || kind === 'set') return this.putCollection(source, kind === 'map', depth);
    if (kind !== 'date') return kind === 'view' && this.putBytes(source);
    this.times ??= [];
    this.times.push([source as Date, getTime.call(source)]);
    this.putTag(format.OTHER, format.DATE);
    return this.put(getTime.call(source), depth);
  }

  private putInstance(source: object, depth: number): boolean {
    const instance = draftInstance(source);
    if (instance.hidden.length > 0 || isErrorType(instance.type.base)) return false;
    this.putTag(format.INSTANCE, 0);
    this.classes ??= [];
    this.classes.push([this.size, instance]);
    this.size += 2;
    return this.putKeyed(source, instance.keys, depth);
  }

  private putCollection(source: object, isMap: boolean, depth: number): boolean {
    const parts: unknown[] = [];
    // One that its user has frozen cannot be given methods that throw.
    this.mayChange ||= !Object.isExtensible(source);
    if (isMap) Map.prototype.forEach.call(source, (value, key) => parts.push(key, value));
    else Set.prototype.forEach.call(source, (member) => parts.push(member));
    this.putTag(format.OTHER, isMap ? format.MAP : format.SET);
    this.putTag(format.LIST, parts.length);
    return parts.every((part) => this.put(part, depth));
  }

  private putBytes(source: object): boolean {
    const lone = loneBytesIn(source);
    if (lone === undefined || lone.bytes.length > MOST_BYTES) return false;
    this.mayChange = true;
    this.putTag(format.OTHER, lone.type === 'Buffer' ? format.BUFFER : format.BYTES);
    this.putNumber(lone.bytes.length);
    this.out.reserve(this.size + lone.bytes.length);
    this.out.bytes.set(lone.bytes, this.size);
    this.size += lone.bytes.length;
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

export function pack(value: object): Packing | undefined {
  const out = spare.body ?? new Body();
  spare.body = undefined;
  const packing = new Packing(out, shapesOfConstants());
  const isPacked = packing.run(value);
  out.shrink();
  spare.body = out;
  return isPacked ? packing : undefined;
}
