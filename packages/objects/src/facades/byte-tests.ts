/**
 * Encoders and web frameworks tell bytes by `ArrayBuffer.isView`, which is false for a proxy. They then go on to `toJSON`,
 * which gives digits. So once a thread has a shared typed array, `isView` notes the one that it has just said no to.
 */
const TypedArray: abstract new () => object = Object.getPrototypeOf(Uint8Array);

const state: { isWatching: boolean; mistaken: unknown } = { isWatching: false, mistaken: undefined };

/** Says that the last mistake is over: its job has ended, or the caller has found the bytes after all. */
export function forgetMistake(): void {
  state.mistaken = undefined;
}

/** Whether the running code has just been told that this shared typed array is no view. */
export function isMistaken(shared: object): boolean {
  return state.mistaken === shared;
}

export function watchByteTests(): void {
  if (state.isWatching) return;
  state.isWatching = true;
  const native = ArrayBuffer.isView;
  Reflect.set(ArrayBuffer, 'isView', function isView(value: unknown): boolean {
    if (native(value)) return true;
    if (!(value instanceof TypedArray)) return false;
    state.mistaken = value;
    void Promise.resolve().then(forgetMistake);
    return false;
  });
}
