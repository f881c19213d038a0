/** Tells a promise of any realm. A function that must be synchronous has returned it, and is refused. */
export function isPromise(value: unknown): value is Promise<unknown> {
  return typeof value === 'object' && (value as Promise<unknown> | null)?.[Symbol.toStringTag] === 'Promise';
}
