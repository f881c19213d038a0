/** Dates, and what never changes in an object, such as its class. */
import { NativeDate } from '../copy/kinds.js';
import type { Leaves } from '../copy/leaves.js';
import type { Handle } from '../handles/handle.js';
import type { InstanceType } from '../stored/classes.js';
import type { Stored } from '../stored/index.js';
import { TIME } from '../stored/types.js';
import type { Address } from '../stored/values.js';
import type { Runner } from './runner.js';

export function createSimpleValues(
  { cells: { floats, kindOf, isOfSubclass }, locked, classes, journal, undo }: Stored,
  { open, holdsOutside, write }: Runner,
  leaves: Leaves,
) {
  /** Native code reads the facade's own time, so an undo puts that back too. A safepoint. */
  function noteTime({ address, facade }: Handle, time: number): void {
    undo.noteDouble(address, address + TIME);
    journal.onUndo.push(() => NativeDate.prototype.setTime.call(facade, time));
  }

  return {
    // These are for an object that is anchored, and whose facade is still being made.
    isOfSubclass,
    instanceTypeOf: (object: Address): InstanceType => classes.typeOf(object),
    copyOf: (object: Address): object => leaves.copySimple(object, kindOf(object)),

    time(handle: Handle): number {
      for (;;) {
        const time = floats[(open(handle) + TIME) >> 1];
        if (holdsOutside()) return time;
      }
    },

    /** Replaces a date's time, under its lock, with what `change` makes of it, and returns that. */
    changeTime: (handle: Handle, change: (time: number) => number): number =>
      write(() =>
        locked(handle.use(), () => {
          const at = (handle.address + TIME) >> 1;
          const time = change(floats[at]);
          if (journal.isOpen) noteTime(handle, floats[at]);
          floats[at] = time;
          return time;
        }),
      ),
  };
}
