/**
 * Code for the accessors of one class in one heap. It does the usual case, and leaves any other to the general accessor.
 * No name of a field appears in it.
 *
 * V8 inlines only so much bytecode into a caller, so each accessor is as short as it can be.
 */
import { FIRST_FIELD, SCRATCH } from '@slideheap/heap';
import { compile } from '../copy/compile.js';
import type { Memory } from '../handles/links.js';
import { Adopter } from '../handles/private-fields.js';
import type { Operations } from '../operations/index.js';
import type { Field } from '../stored/fields.js';

export interface Accessor {
  readonly enumerable: true;
  get(this: object): unknown;
  set(this: object, value: unknown): void;
}

export interface FieldCode extends Memory {
  /** Gives a facade the private fields that the accessors read. */
  new (facade: object, address: number): object;
  readonly accessors: readonly Accessor[];
}

/** The general accessors take over in a thread that is disturbed, as one is in a closed heap, and for a released facade, whose address is 0. */
function accessorOf({ holds, at }: Field, i: number, scratch: number): string {
  const isUsable = 'address > 0 && words[m.watched] === m.seen';
  const place = holds === 'float64' ? `floats[(address + ${at}) >> 1]` : `words[address + ${at}]`;
  const get = (isKnown: string, value: string): string =>
    `get() { const address = this.#address; const value = ${place}; words[${scratch}] = 0; return ${isUsable}${isKnown} ? ${value} : getSlowly(this, ${i}); }`;
  if (holds === 'any')
    return `{ enumerable: true, ${get(` && value === this.#slot${at}`, `this.#link${at}`)}, set: general[${i}].set }`;
  const fits = `typeof value === 'number'${holds === 'int32' ? ' && (value | 0) === value' : ''}`;
  return `{ enumerable: true, ${get('', 'value')},
    set(value) { const address = this.#address; if (${fits} && isolation.isPlain === true && ${isUsable}) ${place} = value; else setSlowly(this, ${i}, value); } }`;
}

export function compileFields(
  { mutator: m, isolation }: Operations,
  fields: readonly Field[],
  general: readonly Accessor[],
): FieldCode | undefined {
  const slots = fields.filter(({ holds }) => holds === 'any').map(({ at }) => at);
  const forEachSlot = (code: (at: number) => string): string => slots.map(code).join('\n');
  const source = `
    class Remembering extends Adopter {
      #address = 0;
      ${forEachSlot((at) => `#slot${at} = 0; #link${at} = null;`)}
      constructor(facade, address) { super(facade); this.#address = address; }
      static link(facade, slot, address, target) {
        ${forEachSlot((at) => `if (slot === ${at - FIRST_FIELD}) { facade.#link${at} = target; facade.#slot${at} = address; }`)}
      }
      static forgetLinks(facade) { ${forEachSlot((at) => `facade.#slot${at} = 0; facade.#link${at} = null;`)} }
      static forgetAddress(facade) { facade.#address = 0; }
      static accessors = [${fields.map((field, i) => accessorOf(field, i, m.record + SCRATCH))}];
    }
    return Remembering;`;
  const getSlowly = (facade: object, i: number): unknown => general[i].get.call(facade);
  const setSlowly = (facade: object, i: number, value: unknown): void => general[i].set.call(facade, value);
  return compile(source, {
    m,
    isolation,
    words: m.words,
    floats: m.floats,
    general,
    getSlowly,
    setSlowly,
    Adopter,
  });
}
