/** Makes the frozen native copy of the constant that is in `PACKET`. It reads nothing of the heap, and runs no code of the user's. */
import type { Classes } from '../stored/classes.js';
import { PACKET } from '../stored/packet.js';
import { fromHex } from '../stored/primitives.js';
import type { Shape } from '../stored/shape.js';
import { markBeforeFreezing, markConstant } from './constant-marks.js';
import { COPIES_BEFORE_COMPILING, compileUnpacker } from './copier.js';
import { freezeCollection } from './freezing.js';
import { define, finishInstance } from './natives.js';
import * as format from './packed-format.js';

const { freeze } = Object;

/** Where the next tag is, and the next string. */
const cursor: { at: number; inText: number; classes?: Classes; changeable?: object[] } = {
  at: 0,
  inText: 0,
  classes: undefined,
  changeable: undefined,
};

/** The number of a tag that has just been read. */
function numberOf(tag: number): number {
  let number = tag >> format.KIND_BITS;
  for (let shift = 0, goesOn = number === format.MORE; goesOn; shift += 7) {
    const group = PACKET.bytes[cursor.at++];
    number += (group & 0x7f) << shift;
    goesOn = group > 0x7f;
  }
  return number;
}

function readPart(): unknown {
  const tag = PACKET.bytes[cursor.at++];
  const kind = tag & format.KIND_MASK;
  const number = numberOf(tag);
  if (kind === format.TEXT) {
    cursor.inText += number;
    return PACKET.text.slice(cursor.inText - number, cursor.inText);
  }
  if (kind <= format.NEGATIVE) return kind === format.NATURAL ? number : ~number;
  if (kind !== format.OTHER) return freeze(readContainer(kind, number));
  if (number < format.DOUBLE)
    return number >= format.FALSE ? number === format.TRUE : number === format.NULL ? null : undefined;
  if (number > format.DOUBLE) return readOther(number, false);
  cursor.at += 8;
  return PACKET.numbers.getFloat64(cursor.at - 8, true);
}

function readObject(shape: Shape): object {
  if (shape.unpacker !== undefined) return shape.unpacker();
  if (++shape.unpacks === COPIES_BEFORE_COMPILING) shape.unpacker = compileUnpacker(shape.keys, readPart);
  const copy = {};
  for (const key of shape.keys) define(copy, key, readPart());
  return copy;
}

function readContainer(kind: number, number: number): object {
  if (kind === format.OBJECT) return readObject(PACKET.shapes[number]);
  if (kind === format.LIST) {
    const list = new Array(number);
    for (let i = 0; i < number; i++) list[i] = readPart();
    return list;
  }
  if (kind === format.INSTANCE) {
    const { type } = (cursor.classes as Classes).withNumber(PACKET.numbers.getUint16(cursor.at, true));
    cursor.at += 2;
    const instance = readUnfrozen();
    finishInstance(instance, type, true);
    return instance;
  }
  const dictionary = {};
  for (let i = 0; i < number; i++) define(dictionary, readPart() as string, readPart());
  return dictionary;
}

function readUnfrozen(): object {
  const tag = PACKET.bytes[cursor.at++];
  return readContainer(tag & format.KIND_MASK, numberOf(tag));
}

function readCollection(isMap: boolean): object {
  const parts = readUnfrozen() as unknown[];
  if (!isMap) return new Set(parts);
  const map = new Map();
  for (let i = 0; i < parts.length; i += 2) map.set(parts[i], parts[i + 1]);
  return map;
}

function readBytes(isBuffer: boolean): Uint8Array {
  const length = readPart() as number;
  cursor.at += length;
  const bytes = PACKET.bytes.subarray(cursor.at - length, cursor.at);
  return isBuffer ? Buffer.from(bytes) : bytes.slice();
}

function readOther(other: number, isWhole: boolean): unknown {
  if (other === format.BIGINT) return fromHex(readPart() as string);
  const isCollection = other === format.MAP || other === format.SET;
  const copy = isCollection
    ? readCollection(other === format.MAP)
    : other === format.DATE
      ? new Date(readPart() as number)
      : readBytes(other === format.BUFFER);
  if (isWhole) markConstant(copy);
  if (isCollection) return freezeCollection(copy, other === format.MAP ? 'map' : 'set');
  cursor.changeable?.push(copy);
  return copy;
}

function readWhole(): object {
  const tag = PACKET.bytes[0];
  if ((tag & format.KIND_MASK) === format.OTHER) {
    cursor.at = 1;
    return readOther(numberOf(tag), true) as object;
  }
  const whole = readUnfrozen();
  markBeforeFreezing(whole);
  return freeze(whole);
}

/** `changeable` gets the parts that cannot be frozen. */
export function unpack(classes: Classes, changeable?: object[]): object {
  cursor.at = 0;
  cursor.inText = 0;
  cursor.classes = classes;
  cursor.changeable = changeable;
  const whole = readWhole();
  cursor.classes = undefined;
  cursor.changeable = undefined;
  PACKET.clear();
  return whole;
}
