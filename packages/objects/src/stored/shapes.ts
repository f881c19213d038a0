/**
 * Shape cells, which hold the keys that small objects share, and a thread's two tables of them.
 *
 *     cell   [ the keys, as JSON ][ the id of the thread that made it ][ that thread's serial number for the keys ]
 *
 * Neither table keeps a cell alive. A reader knows the keys by the id and the serial number, which never stand for
 * other keys. A writer uses a cell only until its next handshake, for so long it is as safe as a local variable.
 */
import { FIRST_FIELD, SLICE_SLOTS, STARTED } from '@slideheap/heap';
import type { RawMutator, Ref, Texts } from '@slideheap/mutator';
import type { Cells } from './cells.js';
import { Shape } from './shape.js';
import { TYPES } from './types.js';
import { type Address, NULL } from './values.js';

const KEYS = FIRST_FIELD;
const THREAD = FIRST_FIELD + 1;
const SERIAL = FIRST_FIELD + 2;

/** With its shape, that many values fill one slice of a store. */
const MAX_KEYS = SLICE_SLOTS - 1;
const MAX_CHARACTERS = 4096;
const TABLE_BITS = 13;
/** A list of keys may stand in any of this many adjacent places of its table. */
const WAYS = 4;
const LENGTHS_MASK = 1023;

interface ReadShape {
  readonly thread: number;
  readonly serial: number;
  readonly shape: Shape;
}

function placeOfSerial(thread: number, serial: number): number {
  return (Math.imul(thread, 0x9e3779b1) + serial) & ((1 << TABLE_BITS) - 1);
}

function hasKeys({ keys }: Shape, wanted: readonly string[]): boolean {
  if (keys.length !== wanted.length) return false;
  for (let i = 0; i < keys.length; i++) if (keys[i] !== wanted[i]) return false;
  return true;
}

export function createShapes(m: RawMutator, { words, floats, mutator }: Cells, texts: Texts) {
  const byKeys: (Shape | undefined)[] = Array(1 << TABLE_BITS).fill(undefined);
  const bySerial: (ReadShape | undefined)[] = Array(1 << TABLE_BITS).fill(undefined);
  /** The first guess, by the lengths of the keys, which cost far less to read than their characters. */
  const byLengths: (Shape | undefined)[] = Array(LENGTHS_MASK + 1).fill(undefined);
  /** For each place in `byLengths`, that of the shape which was last copied in after it. */
  const successors = new Int32Array(LENGTHS_MASK + 1);
  const noKeys = new Shape([], 0);
  let lastPlace = 0;
  let lastSerial = 0;

  /** The shape of a list of keys, unless they are too many or too long to have one. */
  function shapeWith(keys: readonly string[]): Shape | undefined {
    if (keys.length > MAX_KEYS) return undefined;
    let lengths = keys.length;
    for (let i = 0; i < keys.length; i++) lengths = (lengths * 31 + keys[i].length) & LENGTHS_MASK;
    const likely = byLengths[lengths];
    if (likely === undefined || !hasKeys(likely, keys)) byLengths[lengths] = search(keys, lengths);
    return byLengths[lengths];
  }

  /** The shape that the next object to be copied in will have, if objects come in the same order as before. */
  function guessNext(): Shape {
    return byLengths[successors[lastPlace]] ?? noKeys;
  }

  function noteNext(shape: Shape | undefined): void {
    if (shape === undefined) return;
    successors[lastPlace] = shape.place;
    lastPlace = shape.place;
  }

  function search(keys: readonly string[], lengths: number): Shape | undefined {
    const count = keys.length;
    let hash = count;
    let characters = 0;
    for (let i = 0; i < count; i++) {
      const { length } = keys[i];
      const ends = length === 0 ? 0 : (keys[i].charCodeAt(0) << 8) ^ keys[i].charCodeAt(length - 1);
      hash = Math.imul(hash ^ (hash >>> 15) ^ (length << 16) ^ ends, 0x9e3779b1);
      characters += length;
    }
    if (characters > MAX_CHARACTERS) return undefined;
    const first = (hash >>> (32 - TABLE_BITS)) & -WAYS;
    for (let place = first; place < first + WAYS; place++) {
      const shape = byKeys[place];
      if (shape !== undefined && hasKeys(shape, keys)) return shape;
    }
    const shape = new Shape(keys.slice(), lengths);
    for (let place = first + WAYS - 1; place > first; place--) byKeys[place] = byKeys[place - 1];
    byKeys[first] = shape;
    return shape;
  }

  /** The shape that a cell holds, if this thread has met it before. It is safe on a freed cell. */
  function peek(cell: Address): Shape | undefined {
    const thread = words[cell + THREAD];
    const serial = floats[(cell + SERIAL) >> 1];
    const known = bySerial[placeOfSerial(thread, serial)];
    return known !== undefined && known.serial === serial && known.thread === thread
      ? known.shape
      : undefined;
  }

  /** The shape that a live cell holds. */
  function shapeIn(cell: Address): Shape {
    return peek(cell) ?? parse(cell);
  }

  /** The text gives each key its position. As names of properties, the keys become strings that V8 compares by address. */
  function parse(cell: Address): Shape {
    const positions: Record<string, number> = JSON.parse(texts.read(words[cell + KEYS]));
    const keys = Object.keys(positions);
    const placed = keys.slice();
    for (const key of keys) placed[positions[key]] = key;
    return note(cell, shapeWith(placed) as Shape);
  }

  function note(cell: Address, shape: Shape): Shape {
    const [thread, serial] = [words[cell + THREAD], floats[(cell + SERIAL) >> 1]];
    bySerial[placeOfSerial(thread, serial)] = { thread, serial, shape };
    return shape;
  }

  /** A cell that holds the shape. A safepoint, and no other may come before the cell is stored. */
  function cellFor(shape: Shape): Address {
    if (shape.stamp !== m.stamp() || shape.cycle !== words[STARTED] || shape.cell === NULL) renew(shape);
    return shape.cell;
  }

  function renew(shape: Shape): void {
    // Key by key, because an object would be asked for its `toJSON`, which is user code.
    const json = `{${shape.keys.map((key, i) => `${JSON.stringify(key)}:${i}`).join()}}`;
    shape.serial ||= ++lastSerial;
    const fields = { keys: m.newText(json) as Ref<'Text'>, thread: m.attachment.id, serial: shape.serial };
    const cell = TYPES.shape.new(mutator, fields) as number as Address;
    const stamp = m.stamp();
    note(cell, shape);
    shape.cell = cell;
    shape.stamp = stamp;
    shape.cycle = words[STARTED];
  }

  return { shapeWith, guessNext, noteNext, peek, shapeIn, cellFor };
}

export type Shapes = ReturnType<typeof createShapes>;
