import { performance } from 'node:perf_hooks';

const clock = performance;
const prototype: typeof performance = Object.getPrototypeOf(clock);
/** A test may have faked the global `performance`, or put a `now` of its own on this object. Bun's prototype has none. */
const source = 'now' in prototype ? prototype : clock;

export function now(): number {
  return source.now.call(clock);
}
