import { MISSING, PAST_END } from '../stored/primitives.js';
import type { FacadeHandle } from './base.js';

export type Yields = 'keys' | 'values' | 'entries';

/** What `list[index]` gives where the array has no element: almost always `undefined`. */
export function inheritedElement(handle: FacadeHandle, index: number): unknown {
  return Reflect.get(Array.prototype, index, handle.facade);
}

/** Like JavaScript's own, it reads each element when its turn comes, and once it has ended it stays so. */
export class ArrayIterator {
  #handle: FacadeHandle | undefined;
  readonly #yields: Yields;
  #index = 0;

  constructor(handle: FacadeHandle, yields: Yields) {
    this.#handle = handle;
    this.#yields = yields;
  }

  next(): IteratorResult<unknown> {
    const value = this.#advance();
    const done = value === PAST_END;
    // One literal for both outcomes, which V8 then need not allocate.
    return { value: done ? undefined : value, done } as IteratorResult<unknown>;
  }

  #advance(): unknown {
    const handle = this.#handle;
    if (handle === undefined) return PAST_END;
    const index = this.#index;
    const { elements } = handle.owner;
    const found =
      this.#yields !== 'keys'
        ? elements.get(handle, index)
        : index < elements.length(handle)
          ? index
          : PAST_END;
    if (found === PAST_END) {
      this.#handle = undefined;
      return PAST_END;
    }
    this.#index = index + 1;
    const value = found === MISSING ? inheritedElement(handle, index) : found;
    return this.#yields === 'entries' ? [index, value] : value;
  }
}
Object.setPrototypeOf(ArrayIterator.prototype, Object.getPrototypeOf([].values()));
Reflect.deleteProperty(ArrayIterator.prototype, 'constructor');
