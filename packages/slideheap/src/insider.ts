/** What `slideheap/piscina` needs of the library beyond its public names. It is a bundle of its own, and asks a heap for this. */
import type { prototypeFor, registrationOf, viewedBy } from '@slideheap/objects';

export const INSIDER: unique symbol = Symbol.for('slideheap.insider');

export interface Insider {
  readonly viewedBy: typeof viewedBy;
  readonly registrationOf: typeof registrationOf;
  readonly prototypeFor: typeof prototypeFor;
}

export function insiderOf(heap: object): Insider {
  return Reflect.get(heap, INSIDER);
}
