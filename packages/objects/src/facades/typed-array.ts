/**
 * A real view could be posted to another thread, where it would outlive its bytes. So a shared typed array is a proxy, and
 * makes a view only for the length of one call.
 */
import { NATIVE_COPY } from '../copy/binary-drafts.js';
import { classOfView } from '../stored/binaries.js';
import { MISSING } from '../stored/primitives.js';
import { toIndex } from '../stored/shape.js';
import type { FacadeHandle } from './base.js';
import { notNative } from './buffers.js';
import { forgetMistake, watchByteTests } from './byte-tests.js';
import { RANGE, Range } from './range.js';
import { installTraps, SHOWN } from './traps.js';
import { methodsFor } from './typed-array-methods.js';

function has({ length }: Range, key: string): boolean {
  return toIndex(key) >>> 0 < length;
}

installTraps(Range, {
  prototypeOf: ({ type, View }) => (type === 'Buffer' ? Buffer : View).prototype,
  handleOf: ({ handle }) => handle,
  has,
  get: (range, key) => (has(range, key) ? range.element(Number(key)) : MISSING),
  member(range, key) {
    const { handle, View, length } = range;
    const { bytes } = handle.owner;
    if (key === 'length' || key === 'byteLength' || key === Symbol.toPrimitive || key === NATIVE_COPY)
      forgetMistake();
    if (key === RANGE) return range;
    if (key === 'length') return length;
    if (key === 'byteLength') return range.bytesBetween(0, length);
    if (key === 'buffer') return bytes.bufferOf(handle);
    if (key === Symbol.toStringTag) return View.name;
    if (key === SHOWN) return handle.isUsable() ? range.elements() : undefined;
    if (key === NATIVE_COPY) return range.copy();
    if (key === 'byteOffset') return bytes.byteOffset(handle) + range.offsetOf(0);
    const methods = methodsFor(range.type);
    return Object.hasOwn(methods, key) ? methods[key] : MISSING;
  },
  set(range, key, value) {
    const { handle, View, type } = range;
    const element = range.convert(value);
    if (has(range, key)) handle.owner.bytes.setElement(handle, View, range.offsetOf(Number(key)), element);
    else if (String(Number(key)) !== key)
      throw new TypeError(`A shared ${type} has no properties but its elements.`);
  },
  delete: (range, key) => !has(range, key),
  // A library lists the keys when it takes the array for a plain object, and would copy or encode it as one.
  keys({ type }) {
    throw notNative(type);
  },
});

export function typedArrayFacade(handle: FacadeHandle): object {
  const { bytes, prepareStreams } = handle.owner;
  const type = bytes.viewTypeOf(handle);
  watchByteTests();
  if (type === 'Buffer') prepareStreams?.();
  return new Range(handle, type, 0, bytes.firstByteLength(handle) / classOfView(type).BYTES_PER_ELEMENT)
    .facade;
}
