/** The methods that change an array, and must do so in one step. `copyWithin` works on the proxy as it is. */
import { makesPlainArrays } from './array-readers.js';
import { type FacadeHandle, toInteger } from './base.js';

export const WRITERS: Record<string, (handle: FacadeHandle, args: unknown[]) => unknown> = {
  pop: (handle) => handle.owner.elements.removeEnd(handle, false),
  shift: (handle) => handle.owner.elements.removeEnd(handle, true),
  unshift: (handle, items) => handle.owner.elements.splice(handle, 0, 0, items)[1],

  splice(handle, args) {
    const start = toInteger(args[0]);
    const most = args.length === 1 ? Infinity : toInteger(args[1]);
    // JavaScript makes the result with the array's `constructor`, and does so first, for that may throw.
    const made = makesPlainArrays(handle) ? undefined : Array.prototype.slice.call(handle.facade, 0, 0);
    const [removed] = handle.owner.elements.splice(handle, start, most, args.slice(2));
    return made === undefined ? removed : Object.assign(made, removed, { length: removed.length });
  },

  reverse(handle) {
    handle.owner.elements.reverse(handle);
    return handle.facade;
  },

  sort(handle, [compare]) {
    if (compare !== undefined && typeof compare !== 'function')
      throw new TypeError('The comparison function must be either a function or undefined');
    handle.owner.sort(handle, compare as undefined);
    return handle.facade;
  },

  fill(handle, [value, start, end = Infinity]) {
    handle.owner.elements.fill(handle, value, toInteger(start), toInteger(end));
    return handle.facade;
  },
};
