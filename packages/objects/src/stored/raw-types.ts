/** What the heap's table of names says of the types that users have declared, on this thread or any other. */
import {
  FIRST_ELEMENT,
  FIRST_FIELD,
  FIRST_FLOAT_ELEMENT,
  type HeapMemory,
  LENGTH,
  type Named,
  nameAt,
} from '@slideheap/heap';
import { type Cells, slotOf } from './cells.js';
import { type Declaration, declarationIn } from './fields.js';
import type { Address, StoredValue } from './values.js';

/** One field or element. `holds` is `'int32'`, `'float64'`, `'any'` or the name of a type. */
export interface RawPlace {
  readonly at: number;
  readonly holds: string;
}

export interface RawType {
  readonly name: string;
  /** For an array. */
  readonly element: string | undefined;
  /** For a struct, with `at` from its start. */
  readonly fields: ReadonlyMap<string, RawPlace>;
  /** For a class with fields. */
  readonly declaration: Declaration | undefined;
}

const QUOTED = /"(?:[^"\\]|\\.)*"/g;

/** A struct's definition names each field and what it holds, in address order. */
function parse(named: Named): RawType {
  const declaration = declarationIn(named);
  if (declaration !== undefined) {
    const fields = new Map(declaration.fields.map((field) => [field.key, field]));
    return { name: declaration.type.name, element: undefined, fields, declaration };
  }
  const { name, definition } = named;
  const parts = (definition.match(QUOTED) ?? []).map((quoted): string => JSON.parse(quoted));
  const fields = new Map<string, RawPlace>();
  for (let i = 0, at = FIRST_FIELD; i < parts.length; i += 2) {
    const holds = parts[i + 1];
    if (holds === 'float64') at += at & 1;
    if (holds !== 'lock') fields.set(parts[i], { at, holds });
    at += holds === 'float64' ? 2 : 1;
  }
  return {
    name,
    element: name.endsWith('[]') ? name.slice(0, -'[]'.length) : undefined,
    fields,
    declaration,
  };
}

export class RawTypes {
  private readonly types = new Map<number, RawType>();

  constructor(
    private readonly heap: HeapMemory,
    private readonly cells: Cells,
  ) {}

  of(object: Address): RawType {
    const { heap } = this;
    const number = this.cells.typeOf(object);
    let type = this.types.get(number);
    if (type === undefined) {
      type = parse(nameAt(heap, heap.typeNames, number) as Named);
      this.types.set(number, type);
    }
    return type;
  }

  /** An array's length, or `undefined` for a struct. */
  lengthOf(object: Address): number | undefined {
    return this.of(object).element === undefined ? undefined : this.cells.words[object + LENGTH];
  }

  /** A struct's fields, or an array's first `most` indexes. */
  keysOf(object: Address, most = Infinity): string[] {
    const length = this.lengthOf(object);
    return length === undefined
      ? [...this.of(object).fields.keys()]
      : Array.from({ length: Math.min(length, most) }, (_, i) => String(i));
  }

  placeOf(object: Address, key: string): RawPlace | undefined {
    const { element: holds, fields } = this.of(object);
    if (holds === undefined) {
      const field = fields.get(key);
      return field && { at: object + field.at, holds: field.holds };
    }
    const index = Number(key) >>> 0;
    if (String(index) !== key || index >= this.cells.words[object + LENGTH]) return undefined;
    if (holds === 'float64') return { at: object + FIRST_FLOAT_ELEMENT + index * 2, holds };
    return { at: holds === 'int32' ? object + FIRST_ELEMENT + index : slotOf(object, index), holds };
  }

  read<R>({ at, holds }: RawPlace, decode: (value: StoredValue) => R): number | R {
    const { loadDouble, load } = this.cells;
    if (holds === 'float64') return loadDouble(at);
    return holds === 'int32' ? load(at) : decode(load(at));
  }
}
