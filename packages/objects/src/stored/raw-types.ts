/** What the heap's table of names says of the types that users have declared, on this thread or any other. */
import {
  FIRST_ELEMENT,
  FIRST_FIELD,
  FIRST_FLOAT_ELEMENT,
  HEADER,
  LENGTH,
  type Named,
  nameAt,
  TYPE_MASK,
} from '@slideheap/heap';
import { type Access, slotOf } from './access.js';

/** One field or element. `holds` is `'int32'`, `'float64'`, `'any'` or the name of a type. */
export interface RawPlace {
  readonly at: number;
  readonly holds: string;
}

interface RawType {
  readonly name: string;
  /** For an array. */
  readonly element: string | undefined;
  /** For a struct, with `at` from its start. */
  readonly fields: ReadonlyMap<string, RawPlace>;
}

const QUOTED = /"(?:[^"\\]|\\.)*"/g;

/** A struct's definition names each field and what it holds, in address order. */
function parse({ name, definition }: Named): RawType {
  const parts = (definition.match(QUOTED) ?? []).map((quoted): string => JSON.parse(quoted));
  const fields = new Map<string, RawPlace>();
  for (let i = 0, at = FIRST_FIELD; i < parts.length; i += 2) {
    const holds = parts[i + 1];
    if (holds === 'float64') at += at & 1;
    if (holds !== 'lock') fields.set(parts[i], { at, holds });
    at += holds === 'float64' ? 2 : 1;
  }
  return { name, element: name.endsWith('[]') ? name.slice(0, -'[]'.length) : undefined, fields };
}

export class RawTypes {
  private readonly types = new Map<number, RawType>();

  constructor(private readonly access: Access) {}

  of(object: number): RawType {
    const { heap, words } = this.access;
    const number = words[object + HEADER] & TYPE_MASK;
    const type = this.types.get(number) ?? parse(nameAt(heap, heap.typeNames, number) as Named);
    this.types.set(number, type);
    return type;
  }

  /** An array's length, or `undefined` for a struct. */
  lengthOf(object: number): number | undefined {
    return this.of(object).element === undefined ? undefined : this.access.words[object + LENGTH];
  }

  keysOf(object: number): string[] {
    const length = this.lengthOf(object);
    return length === undefined
      ? [...this.of(object).fields.keys()]
      : Array.from({ length }, (_, i) => String(i));
  }

  placeOf(object: number, key: string): RawPlace | undefined {
    const { element: holds, fields } = this.of(object);
    if (holds === undefined) {
      const field = fields.get(key);
      return field && { at: object + field.at, holds: field.holds };
    }
    const index = Number(key) >>> 0;
    if (String(index) !== key || index >= this.access.words[object + LENGTH]) return undefined;
    if (holds === 'float64') return { at: object + FIRST_FLOAT_ELEMENT + index * 2, holds };
    return { at: holds === 'int32' ? object + FIRST_ELEMENT + index : slotOf(object, index), holds };
  }

  read<R>({ at, holds }: RawPlace, decode: (slot: number) => R): number | R {
    const { access } = this;
    if (holds === 'float64') return access.floats[at >> 1];
    return holds === 'int32' ? access.load(at) : decode(access.load(at));
  }
}
