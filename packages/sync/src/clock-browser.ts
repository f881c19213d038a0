const clock = performance;

/** This thread's monotonic clock, in milliseconds. */
export function now(): number {
  return clock.now();
}
