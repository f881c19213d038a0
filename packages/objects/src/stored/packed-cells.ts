/**
 * The cells of constants, which never change once they are stored.
 *
 *     packed     [ shapes, and then nulls… ][ words of the body ][ body… ][ length × 2 + wide ][ characters… ]
 *     constant   [ head ][ weight ][ the id of the thread that made it ][ that thread's serial number ]
 *
 * A small packed cell stands for its constant by itself. Any other constant has the second cell. Its head is a large
 * packed cell, or the same contents as one string if the heap has no gap for that, or else the value in the cells of
 * live objects. If a packed cell has too many shapes for its slots, the first slot has a store of them.
 *
 *     string     the keys of the shapes as JSON, the bytes of the body in digits, and a line feed after each; the body; the text
 */
import { ACYCLIC, FIRST_ELEMENT, FIRST_FIELD, LENGTH, MAX_SMALL_WORDS, TYPE_MASK } from '@slideheap/heap';
import {
  isWide,
  LONG_COPY_BYTES,
  type RawMutator,
  type Ref,
  type Texts,
  textWords,
} from '@slideheap/mutator';
import { step } from '@slideheap/sync';
import type { Cells } from './cells.js';
import { type Classes, jsonOfTexts } from './classes.js';
import { PACKET, type Packed } from './packet.js';
import type { Primitives } from './primitives.js';
import type { Shape } from './shape.js';
import type { Shapes } from './shapes.js';
import { HEAD, PACKED_TYPES, TYPES } from './types.js';
import { type Address, NULL } from './values.js';

const WEIGHT = HEAD + 1;
const THREAD = HEAD + 2;
const SERIAL = HEAD + 4;
/** Up to this many words, a loop is faster than a call of `set`. */
export const SHORT_BODY = 64;
/** Reading this many characters costs about as much as reading one byte of a body. */
export const CHARACTERS_IN_A_WEIGHT = 16;

const SPELT_AT_ONCE = 4096;

interface Parts {
  readonly cells: Cells;
  readonly shapes: Shapes;
  readonly texts: Texts;
  readonly primitives: Primitives;
  readonly classes: Classes;
}

/** With `alwaysInPieces`, which is for schedules, no large packed cell finds room. */
export function createPackedCells(
  m: RawMutator,
  { cells, shapes, texts, primitives, classes }: Parts,
  alwaysInPieces: boolean,
) {
  const { words, floats, typeOf } = cells;
  const capacities = new Uint8Array(TYPE_MASK + 1);
  /** For each number of shapes that fit, the smallest type that takes them. */
  const types: number[] = [];
  for (const { layout, capacity } of PACKED_TYPES) {
    capacities[m.typeNumber(layout)] = capacity;
    while (types.length <= capacity) types.push(m.typeNumber(layout));
  }
  let lastSerial = 0;

  /** The word that has the length of the body. */
  function bodyOf(cell: Address): number {
    return cell + FIRST_FIELD + capacities[typeOf(cell)];
  }

  /** The address under which `Texts` takes the characters. */
  function textAfter(body: number, length: number): number {
    return body + 1 + length - LENGTH;
  }

  /** Puts this heap's numbers for the classes in a body that begins at the byte `start`. */
  function numberClasses(packed: Packed, bytes: Uint8Array, start: number): void {
    for (const [at, type] of packed.classes ?? []) {
      const number = classes.numberOf(type);
      bytes.set([number, number >> 8], start + at);
    }
  }

  function fill(cell: Address, packed: Packed, wide: boolean): void {
    const { body: source, text } = packed;
    const body = bodyOf(cell);
    const { length } = source;
    words[body] = length;
    if (length > SHORT_BODY) words.set(source, body + 1);
    else for (let i = 0; i < length; i++) words[body + 1 + i] = source[i];
    if (packed.classes !== undefined) numberClasses(packed, m.heap.bytes, (body + 1) * 4);
    texts.write(textAfter(body, length), text, wide);
    step('packed: written');
  }

  function spell(packed: Packed): string {
    const bytes = new Uint8Array(Int32Array.from(packed.body).buffer);
    numberClasses(packed, bytes, 0);
    let spelling = `[${packed.shapes.map(({ keys }) => jsonOfTexts(keys))}]\n${bytes.length}\n`;
    for (let at = 0; at < bytes.length; at += SPELT_AT_ONCE)
      spelling += String.fromCharCode(...bytes.subarray(at, at + SPELT_AT_ONCE));
    return spelling + packed.text;
  }

  function loadSpelling(spelling: string): void {
    const [keys, digits] = spelling.split('\n', 2);
    const [start, length] = [keys.length + digits.length + 2, Number(digits)];
    PACKET.shapes = (JSON.parse(keys) as string[][]).map((list) => shapes.table.shapeWith(list) as Shape);
    PACKET.reserve(length);
    for (let i = 0; i < length; i++) PACKET.bytes[i] = spelling.charCodeAt(start + i);
    PACKET.text = spelling.slice(start + length);
  }

  /** A safepoint, which keeps the cell alive. */
  function linkShapes(cell: Address, list: readonly Shape[]): void {
    cells.root(cell);
    if (list.length < types.length)
      for (let i = 0; i < list.length; i++)
        m.initialize(cell, cell + FIRST_FIELD + i, shapes.cellFor(list[i]));
    else linkStore(cell, list);
    cells.unroot();
  }

  function linkStore(cell: Address, list: readonly Shape[]): void {
    const store = cells.newStore(list.length);
    m.initialize(cell, cell + FIRST_FIELD, store);
    for (let i = 0; i < list.length; i++) {
      cells.poll(i);
      cells.initialize(store, i, shapes.cellFor(list[i]));
    }
  }

  /** Stores a packed constant, and returns what stands for it. A safepoint. */
  function store(packed: Packed): Address {
    const { body, text, shapes: list } = packed;
    const wide = isWide(text);
    const fits = list.length < types.length;
    const type = types[fits ? list.length : 0];
    const size = textAfter(FIRST_FIELD + capacities[type], body.length) + textWords(text.length, wide);
    const header = fits ? type | ACYCLIC : type;
    if (size > MAX_SMALL_WORDS) return storeLarge(packed, header, size, wide);
    const cell = m.newUnfilled(header, size, capacities[type]) as Address;
    fill(cell, packed, wide);
    linkShapes(cell, list);
    return cell;
  }

  function storeLarge(packed: Packed, header: number, size: number, wide: boolean): Address {
    const weight = packed.body.length * 4 + packed.text.length / CHARACTERS_IN_A_WEIGHT;
    const allocate = (): number => m.newUnfilled(header, size, capacities[header & TYPE_MASK]);
    const cell = (alwaysInPieces ? NULL : m.ifRoomAtHand(allocate, undefined)) as Address;
    if (cell === NULL)
      return newConstant(primitives.encode(m.blocking(() => spell(packed))) as Address, weight);
    if (size * 4 > LONG_COPY_BYTES) m.withRoots([cell], () => m.blocking(() => fill(cell, packed, wide)));
    else fill(cell, packed, wide);
    linkShapes(cell, packed.shapes);
    return newConstant(cell, weight);
  }

  /** `weight` is what a read of it costs, in bytes of a body. A safepoint, which keeps `head` alive. */
  function newConstant(head: Address, weight: number): Address {
    const fields = {
      head: head as number as Ref,
      weight: Math.min(Math.ceil(weight), 2 ** 30),
      thread: m.attachment.id,
      serial: ++lastSerial,
    };
    return TYPES.constant.new(cells.mutator, fields) as number as Address;
  }

  function loadContents(body: number, length: number, textSize: number): void {
    PACKET.reserve(length * 4);
    const target = PACKET.words;
    if (length > SHORT_BODY) target.set(words.subarray(body + 1, body + 1 + length));
    else for (let i = 0; i < length; i++) target[i] = words[body + 1 + i];
    PACKET.text = texts.read(textAfter(body, length), textSize);
  }

  function shapeCellsOf(cell: Address): Address[] {
    const first = words[cell + FIRST_FIELD] as Address;
    const isStore = first !== NULL && typeOf(first) === cells.storeType;
    const list: Address[] = [];
    for (let i = 0, count = isStore ? words[first + LENGTH] : capacities[typeOf(cell)]; i < count; i++) {
      const shape = (isStore ? cells.get(first, i) : words[cell + FIRST_FIELD + i]) as Address;
      if (shape !== NULL) list.push(shape);
    }
    return list;
  }

  /** Puts a cell or a string that the caller keeps alive in `PACKET`. This is no safepoint. */
  function load(cell: Address): void {
    if (capacities[typeOf(cell)] === 0) {
      loadSpelling(primitives.readWhole(cell) as string);
      return;
    }
    const body = bodyOf(cell);
    PACKET.shapes = shapeCellsOf(cell).map(shapes.shapeIn);
    loadContents(body, words[body], words[textAfter(body, words[body]) + LENGTH]);
  }

  /** The same for a small cell that may be nonsense. It does bounded work, and returns `false` if the thread must enter. */
  function peek(cell: Address): boolean {
    const body = bodyOf(cell);
    const length = words[body];
    const textSize = words[textAfter(body, length) + LENGTH];
    const fits = length >= 0 && textSize >= 0 && length + (textSize >> 3) <= MAX_SMALL_WORDS;
    if (
      !fits ||
      body + FIRST_ELEMENT + length + textWords(textSize >> 1, (textSize & 1) === 1) > words.length
    )
      return false;
    const list: Shape[] = new Array(body - cell - FIRST_FIELD);
    for (let i = 0; i < list.length; i++) {
      const slot = words[cell + FIRST_FIELD + i] as Address;
      if (slot === NULL) break;
      const shape = typeOf(slot) === cells.storeType ? undefined : shapes.peek(slot);
      if (shape === undefined) return false;
      list[i] = shape;
    }
    PACKET.shapes = list;
    step('packed: shapes read');
    loadContents(body, length, textSize);
    return true;
  }

  return {
    store,
    newConstant,
    shapeCellsOf,
    load,
    peek,
    /** Whether a constant's head has its packed contents, and not live objects. */
    isContents: (head: Address): boolean => ['packed', 'string', 'piece'].includes(cells.kindOf(head)),
    isPacked: (type: number): boolean => capacities[type] > 0,
    weightOf: (constant: Address): number => words[constant + WEIGHT],
    /** No other constant ever has this name, though one may have its address. */
    nameOf: (constant: Address): string => `${words[constant + THREAD]} ${floats[(constant + SERIAL) >> 1]}`,
  };
}
