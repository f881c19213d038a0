/** A real `Date`, whose own time is brought up to date from the heap when it is read, and before each of its methods runs. */
import { NativeDate } from '../copy/kinds.js';
import { HANDLE } from '../handles/handle.js';
import { type FacadeHandle, finishClass, hidden } from './base.js';

const { setTime } = NativeDate.prototype;

export class SharedDate extends NativeDate {
  readonly #handle: FacadeHandle;

  constructor(handle: FacadeHandle) {
    super(Number.NaN);
    this.#handle = handle;
  }

  get [HANDLE](): FacadeHandle {
    return this.#handle;
  }
}

function callAt<R>(time: number, date: SharedDate, method: () => R, args: unknown[]): R {
  setTime.call(date, time);
  return Reflect.apply(method, date, args);
}

function wrap(name: string, method: () => number): unknown {
  if (!name.startsWith('set')) {
    return function (this: SharedDate, ...args: unknown[]): unknown {
      return callAt(this[HANDLE].owner.simpleValues.time(this[HANDLE]), this, method, args);
    };
  }
  return function (this: SharedDate, ...args: unknown[]): number {
    const numbers = args.map((arg) => +(arg as number));
    return this[HANDLE].owner.simpleValues.changeTime(this[HANDLE], (time) =>
      callAt(time, this, method, numbers),
    );
  };
}

for (const name of Object.getOwnPropertyNames(NativeDate.prototype))
  Object.defineProperty(
    SharedDate.prototype,
    name,
    hidden(wrap(name, Reflect.get(NativeDate.prototype, name))),
  );
finishClass(SharedDate, NativeDate);
