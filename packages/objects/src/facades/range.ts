/** The elements of a shared typed array or Buffer. A range is its proxy's handler, and `subarray` gives another on the same handle. */
import { relativeIndex } from '../operations/elements.js';
import { classOfView, type ViewClass, type ViewType, viewAs } from '../stored/binaries.js';
import { type FacadeHandle, toInteger } from './base.js';
import { proxyFor, TEXT_TARGET } from './traps.js';

export const RANGE = Symbol('range');
export type Shared = Uint8Array & { readonly [RANGE]: Range };

export class Range {
  readonly facade: object = proxyFor(TEXT_TARGET, this);
  readonly View: ViewClass;

  /** `start` and `length` count elements. */
  constructor(
    readonly handle: FacadeHandle,
    readonly type: ViewType,
    readonly start: number,
    readonly length: number,
  ) {
    this.View = classOfView(type);
  }

  /** Where an element is among the bytes of the handle's object. */
  offsetOf(index: number): number {
    return (this.start + index) * this.View.BYTES_PER_ELEMENT;
  }

  /** The number of bytes from one element up to another. */
  bytesBetween(from: number, to: number): number {
    return Math.max(0, to - from) * this.View.BYTES_PER_ELEMENT;
  }

  element(index: number): number {
    return this.handle.owner.bytes.getElement(this.handle, this.View, this.offsetOf(index));
  }

  /** The elements from `from` to `to`, to be read at once. */
  elements(from = 0, to = this.length): Uint8Array {
    return viewAs(this.type, this.bytes(from, to));
  }

  /** A native array with the elements from `from` to `to`, and memory of its own. */
  copy(from = 0, to = this.length): Uint8Array {
    return viewAs(this.type, this.bytes(from, to).slice());
  }

  /** Writes a native array of the same type, which is the library's own. */
  write(at: number, { buffer, byteOffset, byteLength, length }: Uint8Array): void {
    if (at < 0 || at + length > this.length) throw new RangeError('offset is out of bounds');
    this.handle.owner.bytes.write(
      this.handle,
      this.offsetOf(at),
      new Uint8Array(buffer, byteOffset, byteLength),
    );
  }

  /** Call it before any of these elements are changed through `lend`. */
  prepareWrite(from: number, to: number): void {
    this.handle.owner.bytes.prepareWrite(this.handle, this.offsetOf(from), this.bytesBetween(from, to));
  }

  /** Gives some of the elements to a native method, which changes them. */
  edit<R>(from: number, to: number, change: (elements: Uint8Array) => R): R {
    this.prepareWrite(from, to);
    return this.lend(from, to, change);
  }

  /** Gives some of the elements to a native method. */
  lend<R>(from: number, to: number, change: (elements: Uint8Array) => R): R {
    const { handle, type } = this;
    return handle.owner.bytes.edit(handle, this.offsetOf(from), this.bytesBetween(from, to), (bytes) =>
      change(viewAs(type, bytes)),
    );
  }

  boundsOf(start: unknown, end: unknown = Infinity): [number, number] {
    return [relativeIndex(toInteger(start), this.length), relativeIndex(toInteger(end), this.length)];
  }

  /** Runs the user's code that storing `value` would, and throws what that would. */
  convert(value: unknown): number {
    return typeof value === 'number' ? value : this.View.of(value as number)[0];
  }

  private bytes(from: number, to: number): Uint8Array {
    return this.handle.owner.bytes.read(this.handle, this.offsetOf(from), this.bytesBetween(from, to));
  }
}

/** The elements of a shared typed array, or of a `subarray` of one. */
export function rangeOf(value: unknown): Range | undefined {
  const range = (value as Partial<Shared> | null | undefined)?.[RANGE];
  return range instanceof Range && range.facade === value ? range : undefined;
}
