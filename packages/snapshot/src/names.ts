/** What a snapshot calls an object: a string by its text, and any other by the name of its class. */
import { LENGTH } from '@slideheap/heap';
import type { Address, Kind, Stored } from '@slideheap/objects';

export const LONGEST_NAME = 200;

const NAMES: Partial<Record<Kind, string>> = {
  object: 'Object',
  array: 'Array',
  map: 'Map',
  set: 'Set',
  date: 'Date',
  regexp: 'RegExp',
  buffer: 'ArrayBuffer',
  bytes: 'Uint8Array',
  mutex: 'Mutex',
  condition: 'Condition',
  channel: 'Channel',
  number: 'heap number',
  bigint: 'bigint',
  shape: '(keys)',
};

const BOXES: Record<string, string> = { number: 'Number', string: 'String', boolean: 'Boolean' };

function nameOfBox({ cells, primitives }: Stored, box: Address): string {
  const value = cells.headOf(box);
  // Only a BigInt and a long string cannot be read at a glance.
  return (
    BOXES[typeof primitives.peek(value)] ??
    (cells.kindOf(value as Address) === 'bigint' ? 'BigInt' : 'String')
  );
}

export function nameOf(stored: Stored, object: Address): string {
  const { cells, binaries, classes, pieces, rawTypes, texts } = stored;
  const kind = cells.kindOf(object);
  switch (kind) {
    case 'string': {
      const size = cells.words[object + LENGTH];
      return texts.read(object, Math.min(size, LONGEST_NAME * 2 + (size & 1)));
    }
    case 'piece':
      return pieces.readStart(object, LONGEST_NAME);
    case 'instance': {
      const { name, base } = classes.typeOf(object).type;
      return name || base;
    }
    case 'view':
      return binaries.viewTypeOf(object);
    case 'boxed':
      return nameOfBox(stored, object);
    default:
      return NAMES[kind] ?? rawTypes.of(object).name;
  }
}
