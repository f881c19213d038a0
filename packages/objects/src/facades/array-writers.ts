/** The methods that change an array, and must do so in one step. `copyWithin` works on the proxy as it is. */
import { type FacadeHandle, toInteger } from './base.js';

export const WRITERS: Record<string, (handle: FacadeHandle, args: unknown[]) => unknown> = {
  pop: (handle) => handle.owner.elements.removeEnd(handle, false),
  shift: (handle) => handle.owner.elements.removeEnd(handle, true),
  unshift: (handle, items) => handle.owner.elements.splice(handle, 0, 0, items)[1],

  splice(handle, args) {
    const start = toInteger(args[0]);
    const most = args.length === 1 ? Infinity : toInteger(args[1]);
    // JavaScript makes the result with the array's `constructor`. An own one is no function, and most values throw.
    if (handle.owner.properties.has(handle, 'constructor')) Array.prototype.slice.call(handle.facade, 0, 0);
    return handle.owner.elements.splice(handle, start, most, args.slice(2))[0];
  },

  reverse(handle) {
    handle.owner.elements.reverse(handle);
    return handle.facade;
  },

  // The comparisons are user code, so a copy is sorted, and put back in one step.
  sort(handle, [compare]) {
    const sorted = (handle.facade as unknown[]).slice().sort(compare as undefined);
    if (sorted.length > 1) handle.owner.elements.splice(handle, 0, sorted.length, sorted);
    return handle.facade;
  },

  fill(handle, [value, start, end = Infinity]) {
    handle.owner.elements.fill(handle, value, toInteger(start), toInteger(end));
    return handle.facade;
  },
};
