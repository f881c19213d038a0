import { performance } from 'node:perf_hooks';

/** A test may have faked the global `performance`, or put a `now` of its own on this object. */
const clock = performance;
const prototype: typeof performance = Object.getPrototypeOf(clock);

export function now(): number {
  return prototype.now.call(clock);
}
