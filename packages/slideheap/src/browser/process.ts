/** What the files shared with Node mean by `process`. It exists only within the browser bundle. */

const NANOSECONDS_PER_MS = 1e6;

function nanoseconds(ms: number): bigint {
  return BigInt(Math.round(ms * NANOSECONDS_PER_MS));
}

export const process = {
  /** What a browser says of its processor can be overridden, so the memory order is always the strict one. */
  arch: 'unknown',
  /** `performance.now` starts anew in each thread. With its origin added, it is the same in all. */
  hrtime: { bigint: (): bigint => nanoseconds(performance.timeOrigin) + nanoseconds(performance.now()) },
};
