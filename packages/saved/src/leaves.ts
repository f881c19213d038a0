/** Builds the values of a saved heap that have no other values in them. Each function is a safepoint. */
import { FIRST_ELEMENT, LENGTH } from '@slideheap/heap';
import { type Layout, layoutOf, NUMBER_ARRAYS, type RawMutator, textWords } from '@slideheap/mutator';
import {
  type Address,
  FIXED,
  fromHex,
  HEAD,
  type InstanceType,
  isBytes,
  MOST_PAGED_BYTES,
  NULL,
  type Shape,
  type Stored,
  type StoredValue,
  TYPES,
  type ViewType,
} from '@slideheap/objects';
import type { DefinitionReader } from './definitions.js';
import { VIEWS } from './format.js';
import { Damage, damaged, type Input, READY_BYTES } from './input.js';
import { HEX, walkPacked } from './packed-body.js';

/** A text of up to this many bytes is within what is ready, with its tags. */
const SHORT_TEXT_BYTES = READY_BYTES - 32;
const MOST_BYTES = 2 ** 31 - 1;
const LATEST_TIME = 8.64e15;

export function createLeaves(m: RawMutator, stored: Stored, input: Input, definitions: DefinitionReader) {
  const { cells, primitives, byteArrays, binaries, packedCells } = stored;
  const { words, mutator } = cells;
  const { numbers } = input;
  const textHeader = m.numberOf(layoutOf(TYPES.string) as Layout);

  function newText(size: number): Address {
    const cell = m.newUnfilled(textHeader, textWords(size >> 1, (size & 1) === 1), 0) as Address;
    words[cell + LENGTH] = size;
    return cell;
  }

  /** The heap holds a string's characters as the file does, so they are only copied. */
  function text(): Address {
    const size = input.textSize();
    const length = (size >> 1) << (size & 1);
    if (length > SHORT_TEXT_BYTES) return longText(size, length);
    const cell = newText(size);
    const end = input.at + length;
    for (let from = input.at, to = cell + FIRST_ELEMENT; from < end; from += 4)
      words[to++] = numbers.getInt32(from, true);
    input.at = end;
    return cell;
  }

  /** One that finds no gap goes in pieces, as it may have been in the heap that it came from. */
  function longText(size: number, length: number): Address {
    const cell = m.ifRoomAtHand(newText, size) as Address;
    if (cell === NULL) return primitives.encode(input.characters(size)) as Address;
    input.copy(stored.bytes, (cell + FIRST_ELEMENT) * 4, length);
    return cell;
  }

  function bigint(): StoredValue {
    const hex = input.text();
    if (!HEX.test(hex)) throw damaged('a BigInt is malformed');
    return primitives.encode(fromHex(hex));
  }

  function date(): Address {
    const time = input.double();
    if (!Number.isNaN(time) && !(Number.isInteger(time) && Math.abs(time) <= LATEST_TIME))
      throw damaged('a Date is out of range');
    return TYPES.date.new(mutator, { time }) as number as Address;
  }

  /** A RegExp or a boxed primitive. */
  function wrap(kind: 'regexp' | 'boxed', primitive: StoredValue): Address {
    cells.root(primitive);
    const object = TYPES[kind].new(mutator) as number as Address;
    m.initialize(object, object + HEAD, primitive);
    cells.unroot();
    return object;
  }

  function regexp(): Address {
    const literal = input.text();
    const end = literal.lastIndexOf('/');
    if (end < 1) throw damaged('a RegExp is malformed');
    try {
      new RegExp(literal.slice(1, end), literal.slice(end + 1));
    } catch {
      throw new Damage('it holds a RegExp that this version of Node cannot read');
    }
    return wrap('regexp', primitives.encode(literal));
  }

  function newBytes(length: number): number {
    return m.newArray(NUMBER_ARRAYS.uint8, length);
  }

  /** The bytes of a Uint8Array or a Buffer that find no gap can go in pages. */
  function byteArray(mayBePaged = false): Address {
    const length = input.parts(MOST_BYTES);
    const array = (
      mayBePaged && length <= MOST_PAGED_BYTES ? m.ifRoomAtHand(newBytes, length) : newBytes(length)
    ) as Address;
    if (array === NULL) return byteArrays.create(input.run(length));
    input.copy(m.heap.binary, byteArrays.placeOf(array, 0), length);
    return array;
  }

  function arrayBuffer(): Address {
    const maxLength = input.double();
    const array = byteArray();
    if (maxLength !== FIXED && !(Number.isSafeInteger(maxLength) && maxLength >= byteArrays.lengthOf(array)))
      throw damaged('an ArrayBuffer is larger than its limit');
    return binaries.bufferOver(array, maxLength);
  }

  /** The type of a view, whose offset and length must be whole elements. */
  function viewType(number: number, offset: number, length: number): ViewType {
    const [type, size] = VIEWS[number] ?? [];
    if (type === undefined || offset % size !== 0 || length % size !== 0)
      throw damaged('a typed array is malformed');
    if (!(type in globalThis)) throw new Damage(`it holds a ${type}, which needs a newer Node`);
    return type;
  }

  function loneView(): Address {
    const number = input.count();
    const array = byteArray(isBytes(VIEWS[number]?.[0]));
    return binaries.viewOver(array, viewType(number, 0, byteArrays.lengthOf(array)));
  }

  function view(readBuffer: () => Address): Address {
    const [number, length, offset] = [input.count(), input.count(), input.count()];
    const buffer = readBuffer();
    if (offset + length > binaries.lengthOf(buffer)) throw damaged('a typed array lies outside its buffer');
    return binaries.createView(viewType(number, offset, length), buffer, offset, length);
  }

  function classInConstant(): InstanceType {
    input.ready();
    const instance = definitions.instanceType();
    if (['Object', 'null'].includes(instance.type.base)) return instance;
    throw damaged('a constant is malformed');
  }

  function packed(): Address {
    const shapes: Shape[] = [];
    for (let left = input.parts(Infinity); left > 0; left--) {
      input.ready();
      const { shape } = definitions.keys();
      if (shape === undefined) throw damaged('a constant is malformed');
      shapes.push(shape);
    }
    const characters = input.text();
    input.ready();
    const bytes = input.run(input.parts(MOST_BYTES));
    const walked = walkPacked(bytes, characters, shapes);
    if (walked.length !== bytes.length) throw damaged('a constant is malformed');
    const classes = walked.classes.map((at) => [at, classInConstant()] as const);
    const body = new Int32Array(bytes.buffer, 0, (bytes.length + 3) >> 2);
    return packedCells.store({
      body,
      text: characters,
      shapes,
      classes: classes.length > 0 ? classes : undefined,
    });
  }

  return { text, bigint, date, wrap, regexp, arrayBuffer, loneView, view, packed };
}
