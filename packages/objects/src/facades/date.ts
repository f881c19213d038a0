/** A real `Date`, whose own time is brought up to date from the heap before each of its methods runs. */
import { HANDLE, type Handle } from '../handle.js';
import { TIME } from '../stored/types.js';
import { adopt } from './base.js';

const { setTime, getTime } = Date.prototype;

function timeIndexOf(handle: Handle): number {
  return (handle.use() + TIME) >> 1;
}

export class SharedDate extends Date {
  readonly #handle: Handle;

  constructor(handle: Handle) {
    super(handle.realm.access.floats[(handle.object + TIME) >> 1]);
    this.#handle = handle;
    Object.preventExtensions(this);
  }

  get [HANDLE](): Handle {
    return this.#handle;
  }
}

function callFresh(date: SharedDate, method: () => unknown, args: unknown[]): unknown {
  const handle = date[HANDLE];
  setTime.call(date, handle.realm.access.floats[timeIndexOf(handle)]);
  return Reflect.apply(method, date, args);
}

function wrap(name: string, method: () => unknown): unknown {
  if (!name.startsWith('set')) {
    return function (this: SharedDate, ...args: unknown[]): unknown {
      return callFresh(this, method, args);
    };
  }
  return function (this: SharedDate, ...args: unknown[]): unknown {
    const numbers = args.map((arg) => +(arg as number));
    const handle = this[HANDLE];
    const { access } = handle.realm;
    const date = handle.use();
    return handle.realm.run(() =>
      access.locked(date, () => {
        const time = callFresh(this, method, numbers);
        access.floats[timeIndexOf(handle)] = getTime.call(this);
        return time;
      }),
    );
  };
}

for (const name of Object.getOwnPropertyNames(Date.prototype))
  Object.defineProperty(SharedDate.prototype, name, {
    value: wrap(name, Reflect.get(Date.prototype, name)),
    writable: true,
    configurable: true,
  });
adopt(SharedDate, Date);
