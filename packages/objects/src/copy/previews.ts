/**
 * What `util.inspect` is given in the place of a long value, of which only the start has been read. Each prints as the
 * whole value would.
 */

export const INSPECT = Symbol.for('nodejs.util.inspect.custom');

/** How much of a value `util.inspect` shows. */
export interface Limits {
  readonly depth: number;
  /** The entries of an array, a Map or a Set. */
  readonly width: number;
  readonly characters: number;
}

type Inspect = (value: unknown, options: object) => string;

/** An object that prints as `shown` does, after `mend` has put the true counts into the text. */
export function printedAs(shown: unknown, mend: (text: string) => string): object {
  return {
    [INSPECT]: (depth: number, options: object, inspect: Inspect): string =>
      mend(inspect(shown, { ...options, depth })),
  };
}

/** Replaces the last "1 more item" or "1 more character" in a text. */
export function withMore(text: string, count: number): string {
  return count === 1 ? text : text.replace(/1 more (item|character)(?![\s\S]*1 more )/, `${count} more $1s`);
}

/** Makes a Map or a Set that has only its first entries print with its whole size. */
export function showSize(copy: Map<unknown, unknown> | Set<unknown>, size: number): void {
  const read = copy.size;
  const print = (depth: number, options: object, inspect: Inspect): string => {
    // Without its hook for the while, so that a way back to it is seen for a circle.
    Reflect.deleteProperty(copy, INSPECT);
    const text = inspect(copy, { ...options, depth });
    Object.defineProperty(copy, INSPECT, { value: print, configurable: true });
    return text.replace(`(${read})`, `(${size})`);
  };
  Object.defineProperties(copy, { size: { value: size }, [INSPECT]: { value: print, configurable: true } });
}
