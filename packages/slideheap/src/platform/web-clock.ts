const NANOSECONDS_PER_MS = 1e6;

function nanoseconds(ms: number): bigint {
  return BigInt(Math.round(ms * NANOSECONDS_PER_MS));
}

/** `performance.now` starts anew in each thread. With its origin added, it is the same in all. */
export function webClock(): bigint {
  return nanoseconds(performance.timeOrigin) + nanoseconds(performance.now());
}
