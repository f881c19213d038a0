/**
 * The cells of constants, which never change once they are stored.
 *
 *     packed     [ shapes, and then nulls… ][ words of the body ][ body… ][ length × 2 + wide ][ characters… ]
 *     constant   [ head ][ weight ][ the id of the thread that made it ][ that thread's serial number ]
 *
 * A small packed cell stands for its constant by itself. Any other constant has the second cell, whose head is a large
 * packed cell, or else the value in the cells of live objects. If a packed cell has too many shapes for its slots, the
 * first slot has a store of them.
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
import { PACKET } from './packet.js';
import type { Shape } from './shape.js';
import type { Shapes } from './shapes.js';
import { HEAD, PACKED_TYPES, TYPES } from './types.js';
import { type Address, NULL } from './values.js';

const WEIGHT = HEAD + 1;
const THREAD = HEAD + 2;
const SERIAL = HEAD + 4;
/** Up to this many words, a loop is faster than a call of `set`. */
const SHORT_BODY = 64;
/** Reading this many characters costs about as much as reading one byte of a body. */
export const CHARACTERS_IN_A_WEIGHT = 16;

/** With `alwaysInPieces`, which is for schedules, no large packed cell finds room. */
export function createPackedCells(
  m: RawMutator,
  cells: Cells,
  shapes: Shapes,
  texts: Texts,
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

  function fill(cell: Address, wide: boolean): void {
    const [body, length, source] = [bodyOf(cell), (PACKET.size + 3) >> 2, PACKET.words];
    words[body] = length;
    if (length > SHORT_BODY) words.set(source.subarray(0, length), body + 1);
    else for (let i = 0; i < length; i++) words[body + 1 + i] = source[i];
    texts.write(textAfter(body, length), PACKET.text, wide);
    step('packed: written');
  }

  function linkShapes(cell: Address, list: readonly Shape[]): void {
    if (list.length < types.length) {
      for (let i = 0; i < list.length; i++)
        m.initialize(cell, cell + FIRST_FIELD + i, shapes.cellFor(list[i]));
      return;
    }
    const store = cells.newStore(list.length);
    m.initialize(cell, cell + FIRST_FIELD, store);
    for (let i = 0; i < list.length; i++) {
      cells.poll(i);
      cells.initialize(store, i, shapes.cellFor(list[i]));
    }
  }

  /** Only a cell that would take much more room as live objects is worth a collection of its own. */
  function allocateLarge(header: number, size: number, slots: number): Address {
    let cell = 0;
    const allocate = (): number => m.newUnfilled(header, size, slots);
    if (alwaysInPieces) return NULL;
    if (size * 4 <= LONG_COPY_BYTES) return m.ifRoomAtHand(allocate, undefined) as Address;
    cells.ifRoom(() => {
      cell = allocate();
    });
    return cell as Address;
  }

  /** Stores `PACKET`. Returns the constant, or `NULL` if the heap has no gap for it. A safepoint. */
  function store(): Address {
    const { size: bytes, text, shapes: list } = PACKET;
    const wide = isWide(text);
    const fits = list.length < types.length;
    const type = types[fits ? list.length : 0];
    const size = textAfter(FIRST_FIELD + capacities[type], (bytes + 3) >> 2) + textWords(text.length, wide);
    const header = fits ? type | ACYCLIC : type;
    const isSmall = size <= MAX_SMALL_WORDS;
    const cell = isSmall
      ? (m.newUnfilled(header, size, capacities[type]) as Address)
      : allocateLarge(header, size, capacities[type]);
    if (cell === NULL) return NULL;
    cells.root(cell);
    if (size * 4 > LONG_COPY_BYTES) m.blocking(() => fill(cell, wide));
    else fill(cell, wide);
    linkShapes(cell, list);
    cells.unroot();
    return isSmall ? cell : newConstant(cell, bytes + text.length / CHARACTERS_IN_A_WEIGHT);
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

  /** Puts a cell that the caller keeps alive in `PACKET`. This is no safepoint. */
  function load(cell: Address): void {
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
    isPacked: (type: number): boolean => capacities[type] > 0,
    weightOf: (constant: Address): number => words[constant + WEIGHT],
    /** No other constant ever has this name, though one may have its address. */
    nameOf: (constant: Address): string => `${words[constant + THREAD]} ${floats[(constant + SERIAL) >> 1]}`,
  };
}
