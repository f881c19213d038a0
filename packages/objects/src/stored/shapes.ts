/**
 * Shape cells, which hold the keys that small objects share, and a thread's two tables of them.
 *
 *     cell   [ the keys, as JSON ][ the id of the thread that made it ][ that thread's serial number for the keys ]
 *
 * Neither table keeps a cell alive. A reader knows the keys by the id and the serial number, which never stand for
 * other keys. A writer uses a cell only until its next handshake, for so long it is as safe as a local variable.
 */
import { FIRST_FIELD, STARTED } from '@slideheap/heap';
import type { RawMutator, Ref, Texts } from '@slideheap/mutator';
import type { Cells } from './cells.js';
import type { Shape } from './shape.js';
import { PLACES, ShapeTable, TABLE_BITS } from './shape-table.js';
import { TYPES } from './types.js';
import { type Address, NULL } from './values.js';

const KEYS = FIRST_FIELD;
const THREAD = FIRST_FIELD + 1;
const SERIAL = FIRST_FIELD + 2;

interface ReadShape {
  readonly thread: number;
  readonly serial: number;
  readonly shape: Shape;
}

function placeOfSerial(thread: number, serial: number): number {
  return (Math.imul(thread, 0x9e3779b1) + serial) & ((1 << TABLE_BITS) - 1);
}

export function createShapes(m: RawMutator, { words, floats, mutator }: Cells, texts: Texts) {
  const table = new ShapeTable();
  const bySerial: (ReadShape | undefined)[] = Array(1 << TABLE_BITS).fill(undefined);
  const adopted: { readonly foreign: Shape; readonly shape: Shape }[] = Array(PLACES);
  let lastSerial = 0;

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
    return note(cell, table.shapeWith(placed) as Shape);
  }

  function note(cell: Address, shape: Shape): Shape {
    const [thread, serial] = [words[cell + THREAD], floats[(cell + SERIAL) >> 1]];
    bySerial[placeOfSerial(thread, serial)] = { thread, serial, shape };
    return shape;
  }

  /** A cell that holds the shape. A safepoint, and no other may come before the cell is stored. */
  function cellFor(given: Shape): Address {
    const shape = given.table === table ? given : adopt(given);
    if (shape.stamp !== m.stamp() || shape.cycle !== words[STARTED] || shape.cell === NULL) renew(shape);
    return shape.cell;
  }

  /** This heap's shape for one of a constant, which is drafted before its heap is known. */
  function adopt(foreign: Shape): Shape {
    const { place } = foreign;
    if (adopted[place]?.foreign !== foreign)
      adopted[place] = { foreign, shape: table.shapeWith(foreign.keys) as Shape };
    return adopted[place].shape;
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

  return { table, peek, shapeIn, cellFor };
}

export type Shapes = ReturnType<typeof createShapes>;
