/** Shared ArrayBuffers and DataViews. Native code cannot reach their bytes, so each throws where it would pass for empty. */
import { HANDLE, handleOf } from '../handles/handle.js';
import { relativeIndex } from '../operations/elements.js';
import { FIXED } from '../stored/binaries.js';
import { type FacadeHandle, finishClass, hidden, Sealed, toInteger } from './base.js';

export function notNative(type: string): TypeError {
  return new TypeError(
    `A shared ${type} is not a native one. Use heap.view(x) for a native view of its bytes, or heap.toJS(x) for a copy.`,
  );
}

function bytesOf(handle: FacadeHandle): Uint8Array {
  const { bytes } = handle.owner;
  return bytes.read(handle, 0, bytes.byteLength(handle));
}

function refuseCopying(this: Binary): never {
  throw notNative(this[Symbol.toStringTag]);
}

class Binary extends Sealed {
  readonly #bytes = this[HANDLE];

  constructor(handle: FacadeHandle) {
    super(handle);
    // Whatever copies or encodes an object property by property reads this one, and would otherwise give `{}`.
    Object.defineProperty(this, 'shared', { get: refuseCopying, enumerable: true });
  }

  /** `JSON.stringify` and some encoders take this in its place. */
  toJSON(): unknown {
    return this.#bytes.owner.copying.copyShared(this.#bytes);
  }

  declare readonly [Symbol.toStringTag]: string;

  get byteLength(): number {
    return this.#bytes.owner.bytes.byteLength(this.#bytes);
  }

  /** `new Uint8Array(x)` and `Buffer.from(x)` take whatever they do not know for a list, and ask for this. */
  get length(): never {
    throw notNative(this[Symbol.toStringTag]);
  }

  /** `Response` and `Blob` make a string of whatever they do not know. */
  [Symbol.toPrimitive](): never {
    throw notNative(this[Symbol.toStringTag]);
  }
}

/** A shared ArrayBuffer inherits from no native one, as the end of this file explains. With this, `instanceof` still knows it. */
function hasInstance(this: unknown, value: unknown): boolean {
  if (Function.prototype[Symbol.hasInstance].call(this, value)) return true;
  return (
    this === ArrayBuffer &&
    (value as object | null | undefined)?.constructor === ArrayBuffer &&
    handleOf(value) !== undefined
  );
}

export class SharedBuffer extends Binary {
  readonly #buffer = this[HANDLE];

  constructor(handle: FacadeHandle) {
    super(handle);
    if (!Object.hasOwn(ArrayBuffer, Symbol.hasInstance))
      Reflect.defineProperty(ArrayBuffer, Symbol.hasInstance, hidden(hasInstance));
  }

  get resizable(): boolean {
    return this.#buffer.owner.bytes.maxByteLength(this.#buffer) !== FIXED;
  }

  get maxByteLength(): number {
    return this.resizable ? this.#buffer.owner.bytes.maxByteLength(this.#buffer) : this.byteLength;
  }

  get detached(): boolean {
    return false;
  }

  slice(start?: number, end = Infinity): ArrayBufferLike {
    const [from, to] = [start, end].map((index) => relativeIndex(toInteger(index), this.byteLength));
    return bytesOf(this.#buffer).slice(from, to).buffer;
  }
}

export class SharedDataView extends Binary {
  readonly #view = this[HANDLE];

  static {
    for (const name of Object.getOwnPropertyNames(DataView.prototype).filter((key) => /^[gs]et/.test(key)))
      Object.defineProperty(SharedDataView.prototype, name, hidden(accessor(name, (view) => view.#view)));
  }

  get buffer(): unknown {
    return this.#view.owner.bytes.bufferOf(this.#view);
  }

  get byteOffset(): number {
    return this.#view.owner.bytes.byteOffset(this.#view);
  }
}

function neverChanges(): never {
  throw new TypeError('A shared ArrayBuffer keeps its size and its place. Change a copy from heap.toJS.');
}
for (const name of ['resize', 'transfer', 'transferToFixedLength', 'transferToImmutable'])
  if (name in ArrayBuffer.prototype)
    Object.defineProperty(SharedBuffer.prototype, name, hidden(neverChanges));

/** The arguments become primitives first, for no user code may run while there is a native view. */
function accessor(name: string, handleIn: (view: SharedDataView) => FacadeHandle): unknown {
  const native = Reflect.get(DataView.prototype, name);
  const size = Number(name.replace(/\D/g, '')) / 8;
  const convert = (value: unknown): unknown =>
    name.includes('Big') ? BigInt.asUintN(64, value as bigint) : +(value as number);
  return function (this: SharedDataView, offset: number, second: unknown, third: unknown): unknown {
    const args = name.startsWith('get') ? [+offset, second] : [+offset, convert(second), third];
    const handle = handleIn(this);
    const { buffer, byteOffset, length } = bytesOf(handle);
    const from = toInteger(args[0]);
    if (name.startsWith('set') && from >= 0 && from + size <= length)
      handle.owner.bytes.prepareWrite(handle, from, size);
    return Reflect.apply(native, new DataView(buffer, byteOffset, length), args);
  };
}

finishClass(SharedBuffer, ArrayBuffer);
finishClass(SharedDataView, DataView);

// Node 20's WebCrypto takes whatever inherits from `ArrayBuffer.prototype` for a real one, and aborts the process if it is not.
Object.setPrototypeOf(SharedBuffer.prototype, Object.prototype);
Object.defineProperty(SharedBuffer.prototype, Symbol.toStringTag, {
  value: 'ArrayBuffer',
  configurable: true,
});
