/** The mark of a constant, which is on the whole and not on its parts. */
import { Adopter, oneForThread } from '../handles/private-fields.js';

/** A private field costs a fifth of an entry in a WeakSet. */
class PrivateMark extends Adopter {
  readonly #constant = true;

  static isOn(object: object): boolean {
    return #constant in object;
  }
}

const marks = oneForThread('constants', {
  Mark: PrivateMark,
  isInUse: false,
  /** The constants that have no private field, or are not frozen. */
  others: undefined as WeakSet<object> | undefined,
});
const { Mark } = marks;

/** Tells whether `value` is a result of `constant`, or the copy that a read of one has given. */
export function isConstant(value: unknown): boolean {
  if (marks.isInUse === false || typeof value !== 'object' || value === null) return false;
  // V8 takes three times as long to look for the private field.
  return marks.others?.has(value) === true || (!Object.isExtensible(value) && Mark.isOn(value));
}

/** Marks an object that is extensible, has no mark, and is about to be frozen. */
export function markBeforeFreezing(object: object): void {
  marks.isInUse = true;
  new Mark(object);
}

/** Marks any object, but more slowly. */
export function markConstant(object: object): void {
  marks.isInUse = true;
  marks.others ??= new WeakSet();
  marks.others.add(object);
}
