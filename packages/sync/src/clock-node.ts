// Not the global, which a test may have faked.
import { performance } from 'node:perf_hooks';

const clock = performance;

/** This thread's monotonic clock, in milliseconds. */
export function now(): number {
  return clock.now();
}
