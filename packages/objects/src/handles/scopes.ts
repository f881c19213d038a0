/**
 * A thread's open scopes, and the handles that were first obtained in each.
 *
 * The stack holds anchors and not handles, so a scope keeps nothing alive that JavaScript has dropped. An entry counts
 * only if its page still gives that place for it: one that was released, kept or collected is simply left behind.
 */
import { HeapError } from '@slideheap/heap';
import type { Anchor, Handle } from './handle.js';
import { type Page, positionOf, UNSCOPED } from './page.js';
import type { Pages } from './pages.js';
import { isPromise } from './promises.js';

const LEAST_PLACES = 1024;

function refusePromise(promise: Promise<unknown>): HeapError {
  // The rest of that function will fail on its released handles, and one error is enough.
  void Promise.allSettled([promise]);
  return new HeapError(
    'ERR_INVALID_ARGUMENT',
    'scope takes a synchronous function. Open one between the awaits, or none at all.',
  );
}

/** `onHold` is called for each handle that may outlive the synchronous scopes. `release` frees a position of a page. */
export function createScopes(
  { findPage, pageOf }: Pick<Pages, 'findPage' | 'pageOf'>,
  onHold: () => void,
  release: Pages['free'],
) {
  let stack = new Int32Array(LEAST_PLACES);
  let size = 0;
  /** For each open scope, outermost first, the size of the stack when it began. */
  const starts: number[] = [];
  let depth = 0;

  /** The page of the stack's entry, if that still counts. */
  function pageOfEntry(entry: number): Page | undefined {
    const anchor = stack[entry] as Anchor;
    const page = findPage(anchor);
    return page !== undefined && page.places[positionOf(anchor)] === entry + 1 ? page : undefined;
  }

  /** Gives a handle to the innermost scope, or else to JavaScript's collector. */
  function add({ anchor }: Handle): void {
    if (depth === 0) {
      onHold();
      return;
    }
    if (size === stack.length) compact();
    const { places } = pageOf(anchor);
    const position = positionOf(anchor);
    stack[size] = anchor;
    places[position] = ++size;
  }

  /** Takes a handle out of its scope. */
  function keep({ anchor }: Handle): void {
    onHold();
    pageOf(anchor).places[positionOf(anchor)] = UNSCOPED;
  }

  /** Drops the entries that no longer count, so that a long scope grows only with what it still holds. */
  function compact(): void {
    let kept = 0;
    let scope = 0;
    for (let entry = 0; entry < size; entry++) {
      for (; scope < depth && starts[scope] <= entry; scope++) starts[scope] = kept;
      const page = pageOfEntry(entry);
      if (page === undefined) continue;
      page.places[positionOf(stack[entry] as Anchor)] = kept + 1;
      stack[kept++] = stack[entry];
    }
    starts.fill(kept, scope, depth);
    size = kept;
    const resized = new Int32Array(Math.max(LEAST_PLACES, kept * 2));
    resized.set(stack.subarray(0, kept));
    stack = resized;
  }

  /** Releases the handles from the entry `start` on, except that of `result`, which passes to the scope around. */
  function releaseFrom(start: number, result: unknown): Handle | undefined {
    let survivor: Handle | undefined;
    for (; size > start; size--) {
      const page = pageOfEntry(size - 1);
      if (page === undefined) continue;
      const position = positionOf(stack[size - 1] as Anchor);
      const handle = page.liveHandle(position);
      if (handle === undefined || handle.facade !== result) release(page, position, handle);
      else {
        survivor = handle;
        page.places[position] = UNSCOPED;
      }
    }
    if (size === 0 && stack.length > LEAST_PLACES) stack = new Int32Array(LEAST_PLACES);
    if (survivor !== undefined) add(survivor);
    return survivor;
  }

  function run<R>(body: () => R): R {
    const outer = depth;
    // What an overflow of the stack keeps a scope from releasing falls to the one around it, or else to the next.
    starts[outer] = outer === 0 ? 0 : size;
    depth = outer + 1;
    let result: R | undefined;
    let survivor: Handle | undefined;
    try {
      result = body();
    } finally {
      depth = outer;
      if (size > starts[outer]) survivor = releaseFrom(starts[outer], result);
    }
    if (survivor === undefined && isPromise(result)) throw refusePromise(result);
    return result;
  }

  /** For the end of a turn. Scopes are synchronous, so only an overflow of the stack can have left any. */
  function releaseLeftovers(): void {
    if (depth === 0) releaseFrom(0, undefined);
  }

  return { add, keep, run, releaseLeftovers };
}
