/** A real `Date`, whose own time is brought up to date from the heap before each of its methods runs. */
import { HANDLE } from '../handles/handle.js';
import { type FacadeHandle, finishClass, hidden } from './base.js';

const { setTime } = Date.prototype;

export class SharedDate extends Date {
  readonly #handle: FacadeHandle;

  constructor(handle: FacadeHandle) {
    super(handle.owner.contents.firstTime(handle));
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
      return callAt(this[HANDLE].owner.contents.time(this[HANDLE]), this, method, args);
    };
  }
  return function (this: SharedDate, ...args: unknown[]): number {
    const numbers = args.map((arg) => +(arg as number));
    return this[HANDLE].owner.contents.changeTime(this[HANDLE], (time) =>
      callAt(time, this, method, numbers),
    );
  };
}

for (const name of Object.getOwnPropertyNames(Date.prototype))
  Object.defineProperty(SharedDate.prototype, name, hidden(wrap(name, Reflect.get(Date.prototype, name))));
finishClass(SharedDate, Date);
