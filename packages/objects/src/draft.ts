/**
 * The first half of copying a value in: it reads the value into a draft. This runs the user's getters and finds
 * what cannot be shared, and so happens before the thread enters the heap or changes anything.
 */
import { describe, HeapError } from '@slideheap/heap';
import { type Handle, handleOf } from './handle.js';
import type { Realm } from './realm.js';
import { checkListLength } from './stored/lists.js';
import type { Primitive } from './stored/primitives.js';
import { MAX_SHAPED_KEYS } from './stored/records.js';
import type { Branch } from './stored/shapes.js';

export const HOLE = Symbol('hole');
export type Draft = Primitive | Handle | Sketch | Flat | typeof HOLE;

type SketchKind = 'object' | 'array' | 'map' | 'set' | 'date' | 'bytes';

/** Within `for…in`, V8 drops a call of this one, and not of `Object.hasOwn`. */
const isOwn = Object.prototype.hasOwnProperty;

const FEW_KEYS = 4;
const NO_KEYS: string[] = [];
const NO_PARTS: Draft[] = [];
const SHORT_SEARCH = 16;
const SHORT_ARRAY = 8;
const PATH_STEPS_SHOWN = 12;
const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;

/** One plain object of the value. */
export class Sketch {
  /** The names of an object's properties, or of those that an array has besides its elements. */
  keys: readonly string[] = NO_KEYS;
  /** Elements, then property values. A Map has each key before its value. */
  parts = NO_PARTS;
  /** A date's time, or a byte array's bytes. */
  payload: number | Uint8Array = 0;
  /** Its copy in the heap, and the attempt that made it. */
  object = 0;
  attempt = 0;

  constructor(
    readonly kind: SketchKind,
    readonly source: object,
    readonly parent: Sketch | undefined,
    readonly position: number,
  ) {}
}

/** A whole value that is a plain object with a shape, and holds only primitives and shared objects. */
export class Flat {
  constructor(
    readonly branch: Branch,
    /** One for each of the branch's keys. */
    readonly parts: readonly Draft[],
  ) {}
}

function stepTo(key: string): string {
  return IDENTIFIER.test(key) ? `.${key}` : `[${describe(key)}]`;
}

function describeStep({ kind, keys, parts }: Sketch, position: number): string {
  if (kind === 'set') return `.values()[${position}]`;
  if (kind === 'map') {
    const key = parts[position & ~1];
    const isNamed = position % 2 === 1 && (typeof key !== 'object' || key === null);
    return isNamed ? `.get(${describe(key)})` : `.${position % 2 ? 'values' : 'keys'}()[${position >> 1}]`;
  }
  const elements = parts.length - keys.length;
  return position < elements ? `[${position}]` : stepTo(keys[position - elements]);
}

/** Whether `value` has the internal slots that `probe` needs. It holds across realms, and no tag can fake it. */
function passes(probe: (this: never, ...args: never[]) => unknown, value: object): boolean {
  try {
    Reflect.apply(probe, value, []);
    return true;
  } catch {
    return false;
  }
}

function tagOf(value: object): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

function isPlain(value: object): boolean {
  return !Array.isArray(value) && Object.getPrototypeOf(value) === Object.prototype;
}

function kindOf(value: object): SketchKind | undefined {
  if (isPlain(value)) return 'object';
  if (Array.isArray(value)) return 'array';
  const tag = tagOf(value);
  if (tag === 'Object') return 'object';
  if (tag === 'Uint8Array') return 'bytes';
  if (passes(Map.prototype.has, value)) return 'map';
  if (passes(Set.prototype.has, value)) return 'set';
  return passes(Date.prototype.getTime, value) ? 'date' : undefined;
}

/** A property that an earlier getter has deleted is left out, as by `structuredClone`. */
function readObject(sketch: Sketch): void {
  const source = sketch.source as Record<string, Draft>;
  const keys: string[] = [];
  const parts: Draft[] = [];
  for (const key of Object.keys(source)) {
    if (!isOwn.call(source, key)) continue;
    keys.push(key);
    parts.push(source[key]);
  }
  sketch.keys = keys;
  sketch.parts = parts;
}

class Drafter {
  private readonly sketches: Sketch[] = [];
  /** Made only for a large value. Giving each new object an identity hash costs more than a short search. */
  private seen: Map<object, Sketch> | undefined;

  constructor(
    private readonly realm: Realm,
    private readonly name: string | number,
    private readonly copiesBytes = false,
  ) {}

  draft(value: unknown): Draft {
    const top = this.visit(value, undefined, 0);
    this.readFrom(0);
    return top;
  }

  /** Goes on with a plain object that has been read, from its first part that is not a draft yet. */
  complete(source: object, keys: readonly string[], parts: Draft[], position: number): Sketch {
    const top = new Sketch('object', source, undefined, 0);
    top.keys = keys;
    top.parts = parts;
    this.sketches.push(top);
    this.visitParts(top, position);
    this.readFrom(1);
    return top;
  }

  /** The list grows as it is walked, so depth costs no stack. */
  private readFrom(first: number): void {
    const { sketches } = this;
    for (let i = first; i < sketches.length; i++) {
      this.read(sketches[i]);
      this.visitParts(sketches[i], 0);
    }
  }

  private visitParts(sketch: Sketch, first: number): void {
    const { parts } = sketch;
    for (let i = first; i < parts.length; i++) {
      const part = parts[i];
      if (typeof part !== 'string' && typeof part !== 'number' && part !== HOLE)
        parts[i] = this.visit(part, sketch, i);
    }
  }

  private visit(value: unknown, parent: Sketch | undefined, position: number): Draft {
    if (typeof value === 'function' || typeof value === 'symbol')
      throw this.refuse(`a ${typeof value}`, parent, position);
    if (typeof value !== 'object' || value === null) return value as Primitive;
    const handle = handleOf(value);
    if (handle?.realm === this.realm) return handle;
    if (handle)
      throw this.refuse('an object of another heap', parent, position, "Copy it with that heap's toJS.");
    let sketch = this.find(value);
    if (!sketch) {
      const kind = kindOf(value);
      if (!kind) throw this.refuse(`an object of type ${describe(tagOf(value))}`, parent, position);
      sketch = new Sketch(kind, value, parent, position);
      this.seen?.set(value, sketch);
      this.sketches.push(sketch);
    }
    return sketch;
  }

  private find(source: object): Sketch | undefined {
    const { sketches } = this;
    if (sketches.length > SHORT_SEARCH) {
      this.seen ??= new Map(sketches.map((sketch) => [sketch.source, sketch]));
      return this.seen.get(source);
    }
    for (let i = 0; i < sketches.length; i++) if (sketches[i].source === source) return sketches[i];
    return undefined;
  }

  private read(sketch: Sketch): void {
    if (sketch.kind === 'object') readObject(sketch);
    else if (sketch.kind === 'array') this.readArray(sketch, sketch.source as Draft[]);
    else if (sketch.kind === 'date') sketch.payload = Date.prototype.getTime.call(sketch.source);
    else if (sketch.kind === 'bytes') {
      const bytes = sketch.source as Uint8Array;
      sketch.payload =
        ArrayBuffer.isView(bytes) && !this.copiesBytes
          ? new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length)
          : new Uint8Array(bytes);
    } else if (sketch.kind === 'set') sketch.parts = [...Set.prototype.values.call(sketch.source)];
    else {
      sketch.parts = [];
      Map.prototype.forEach.call(sketch.source, (value, key) => sketch.parts.push(key, value));
    }
  }

  private readArray(sketch: Sketch, source: Draft[]): void {
    const { length } = source;
    checkListLength(length);
    this.realm.checkFits(length * 4);
    const parts: Draft[] = Array(length);
    let present = 0;
    for (let i = 0; i < length; i++) {
      const element = source[i];
      const isThere = element !== undefined || i in source;
      parts[i] = isThere ? element : HOLE;
      if (isThere) present++;
    }
    sketch.parts = parts;
    // Only to learn if it has other properties. Naming each index of a long array would cost far more.
    if ((length <= SHORT_ARRAY ? Object.keys(source) : Object.values(source)).length <= present) return;
    sketch.keys = Object.keys(source).slice(present);
    for (const key of sketch.keys) parts.push(Reflect.get(source, key));
  }

  private refuse(what: string, parent: Sketch | undefined, position: number, wayOut?: string): HeapError {
    const steps: string[] = [];
    for (let sketch = parent, at = position; sketch; at = sketch.position, sketch = sketch.parent)
      steps.push(describeStep(sketch, at));
    steps.reverse();
    if (steps.length > PATH_STEPS_SHOWN)
      steps.splice(PATH_STEPS_SHOWN / 2, steps.length - PATH_STEPS_SHOWN, '…');
    const { name } = this;
    const start = typeof name === 'number' ? `[${name}]` : stepTo(name).replace(/^\./, '');
    return notShareable(`${what}, at ${start}${steps.join('')}`, wayOut);
  }
}

export function notShareable(
  what: string,
  wayOut = 'The heap takes primitives, plain objects, arrays, Maps, Sets, Dates and Uint8Arrays.',
): HeapError {
  return new HeapError('ERR_NOT_SHAREABLE', `Cannot share ${what}. ${wayOut}`);
}

function isPrimitive(value: unknown): value is Primitive {
  return (
    value === null || (typeof value !== 'object' && typeof value !== 'function' && typeof value !== 'symbol')
  );
}

/** `name` begins the path in an error message: the property that is being set, or else `value`. */
export function draft(realm: Realm, value: unknown, name: string | number = 'value'): Draft {
  if (isPrimitive(value)) return value;
  return typeof value === 'object' ? realm.draftObject(value, name) : new Drafter(realm, name).draft(value);
}

/** `draft` for objects. A `Flat` is the commonest value, and is read without a `Drafter` or a list of its keys. */
export function objectDrafterFor(realm: Realm): (value: object, name: string | number) => Draft {
  return (value, name) => {
    const { shapes, handles } = realm;
    const handle = handleOf(value);
    if (handle !== undefined && handle.realm === realm) return handle;
    if (handle !== undefined || !isPlain(value)) return new Drafter(realm, name).draft(value);
    const parts: unknown[] = Array(FEW_KEYS);
    let count = 0;
    let branch = shapes.trunk;
    let laterKeys: string[] | undefined;
    for (const key in value) {
      if (!isOwn.call(value, key)) continue;
      if (count < MAX_SHAPED_KEYS) branch = shapes.follow(branch, key);
      else {
        laterKeys ??= [];
        laterKeys.push(key);
      }
      parts[count++] = (value as Record<string, unknown>)[key];
    }
    let drafted = 0;
    for (; drafted < count; drafted++) {
      const part = parts[drafted];
      if (isPrimitive(part)) continue;
      const shared = typeof part === 'object' ? handles.scopes.handleOf(part as object) : undefined;
      if (shared === undefined || shared.realm !== realm) break;
      parts[drafted] = shared;
    }
    if (drafted === count && count > 0 && laterKeys === undefined) return new Flat(branch, parts as Draft[]);
    parts.length = count;
    const keys = laterKeys === undefined ? branch.keys : branch.keys.concat(laterKeys);
    return new Drafter(realm, name).complete(value, keys, parts as Draft[], drafted);
  };
}

/** The same for a value that is built after user code has run again, and may have changed its bytes. */
export function draftForLater(realm: Realm, value: unknown): Draft {
  return new Drafter(realm, 'value', true).draft(value);
}
