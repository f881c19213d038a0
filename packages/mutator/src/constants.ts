/**
 * Lets V8 compile a thread's first heap into its code.
 *
 * The user passes the mutator as an argument, so V8 knows only its hidden class. An own field is then loaded at each
 * use, and a view's address and length after it. A field of the prototype is a constant, and so are those two.
 *
 * Only the first heap gets a prototype of its own: code that has met five hidden classes is many times slower.
 */
const first = { isTaken: false };

/** Gives `mutator` the properties of `constants`, which never change. */
export function defineConstants(mutator: object, constants: object): void {
  if (first.isTaken) {
    Object.assign(mutator, constants);
    return;
  }
  first.isTaken = true;
  const prototype = Object.create(Object.getPrototypeOf(mutator));
  Object.setPrototypeOf(mutator, Object.assign(prototype, constants));
}
