const compiled = { count: 0, isAllowed: true };

/**
 * Runs `body`, which may use the `helpers` by their names, and gives what it returns. On a host that forbids code from
 * strings it gives `undefined`.
 */
export function compile<Result>(body: string, helpers: Record<string, unknown>): Result | undefined {
  if (!compiled.isAllowed) return undefined;
  try {
    // With the same text, V8 would give two heaps one function, and what it has learnt of both.
    return new Function(...Object.keys(helpers), `'use strict'; // ${compiled.count++}\n${body}`)(
      ...Object.values(helpers),
    );
  } catch (error) {
    if ((error as Error).name !== 'EvalError') throw error;
    compiled.isAllowed = false;
    return undefined;
  }
}
