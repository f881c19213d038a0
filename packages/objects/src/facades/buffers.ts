/** Shared ArrayBuffers and DataViews. Native code cannot reach their bytes, so each throws where it would pass for empty. */
import { HANDLE } from '../handles/handle.js';
import { relativeIndex } from '../operations/elements.js';
import { FIXED } from '../stored/binaries.js';
import { type FacadeHandle, finishClass, hidden, LookAlike, toInteger } from './base.js';

function notNative(type: string): TypeError {
  return new TypeError(
    `A shared ${type} is not a native one. Use heap.view(x) for a native view of its bytes, or heap.toJS(x) for a copy.`,
  );
}

function bytesOf(handle: FacadeHandle): Uint8Array {
  const { contents } = handle.owner;
  return contents.read(handle, 0, contents.byteLength(handle));
}

class Binary extends LookAlike {
  readonly #bytes = this[HANDLE];

  declare readonly [Symbol.toStringTag]: string;

  get byteLength(): number {
    return this.#bytes.owner.contents.byteLength(this.#bytes);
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

export class SharedBuffer extends Binary {
  readonly #buffer = this[HANDLE];

  get resizable(): boolean {
    return this.#buffer.owner.contents.maxByteLength(this.#buffer) !== FIXED;
  }

  get maxByteLength(): number {
    return this.resizable ? this.#buffer.owner.contents.maxByteLength(this.#buffer) : this.byteLength;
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
    return this.#view.owner.contents.bufferOf(this.#view);
  }

  get byteOffset(): number {
    return this.#view.owner.contents.byteOffset(this.#view);
  }
}

function neverChanges(): never {
  throw new TypeError('A shared ArrayBuffer keeps its size and its place. Change a copy from heap.toJS.');
}
for (const name of ['resize', 'transfer', 'transferToFixedLength'])
  if (name in ArrayBuffer.prototype)
    Object.defineProperty(SharedBuffer.prototype, name, hidden(neverChanges));

/** The arguments become primitives first, for no user code may run while there is a native view. */
function accessor(name: string, handleOf: (view: SharedDataView) => FacadeHandle): unknown {
  const native = Reflect.get(DataView.prototype, name);
  const convert = (value: unknown): unknown =>
    name.includes('Big') ? BigInt.asUintN(64, value as bigint) : +(value as number);
  return function (this: SharedDataView, offset: number, second: unknown, third: unknown): unknown {
    const args = name.startsWith('get') ? [+offset, second] : [+offset, convert(second), third];
    const { buffer, byteOffset, length } = bytesOf(handleOf(this));
    return Reflect.apply(native, new DataView(buffer, byteOffset, length), args);
  };
}

finishClass(SharedBuffer, ArrayBuffer);
finishClass(SharedDataView, DataView);

/**
 * Node's WebCrypto takes whatever inherits from `ArrayBuffer.prototype` for a real one, and aborts the process if it is
 * not. So this link stands before that prototype, and throws when WebCrypto asks what lies behind it.
 */
const WEB_CRYPTO_GUARD = new Proxy(Object.create(ArrayBuffer.prototype), {
  getPrototypeOf(): object {
    if (new Error().stack?.includes('node:internal/crypto/')) throw notNative('ArrayBuffer');
    return ArrayBuffer.prototype;
  },
});
Object.setPrototypeOf(SharedBuffer.prototype, WEB_CRYPTO_GUARD);
