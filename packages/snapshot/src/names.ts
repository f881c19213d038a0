/** What a snapshot calls an object: a string by its text, and any other by the name of its class. */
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
  mutex: 'Mutex',
  condition: 'Condition',
  channel: 'Channel',
  number: 'heap number',
  bigint: 'bigint',
  shape: '(keys)',
  constant: '(constant)',
  packed: '(packed constant)',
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
  const { cells, binaries, classes, primitives, rawTypes } = stored;
  const kind = cells.kindOf(object);
  if (cells.isOfSubclass(object)) return classes.typeOf(object).type.name;
  switch (kind) {
    case 'string':
    case 'piece':
      return primitives.readStart(object, LONGEST_NAME);
    case 'instance':
    case 'encoded': {
      const { name, base } = classes.typeOf(object).type;
      return name || (base === 'null' ? 'Object' : base);
    }
    case 'bytes':
    case 'view':
      return binaries.viewTypeOf(object);
    case 'boxed':
      return nameOfBox(stored, object);
    default:
      return NAMES[kind] ?? rawTypes.of(object).name;
  }
}
