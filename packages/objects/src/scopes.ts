/** A thread's open scopes, and the handles that were first obtained in each. */
import { HeapError } from '@slideheap/heap';
import type { Place } from '@slideheap/mutator';
import type { Anchors } from './anchors.js';
import { type Anchor, type Handle, handleOf, RELEASED } from './handle.js';

const LEAST_TO_COMPACT = 1024;
const LATELY_OBTAINED = 3;
/** In place of `Scopes.start`. */
const NONE_OPEN = -1;

/** What the scopes need from the handles' owner. */
interface Keeper {
  /** Marks the handle as released, and gives its anchor, which the caller frees. */
  forget(handle: Handle): Anchor;
  /** Takes over a handle that the outermost scope has returned. */
  adopt(handle: Handle): void;
}

function refusePromise(promise: Promise<unknown>): HeapError {
  // The rest of that function will fail on its released handles, and one error is enough.
  void Promise.allSettled([promise]);
  return new HeapError(
    'ERR_INVALID_ARGUMENT',
    'scope takes a synchronous function. Open one between the awaits, or none at all.',
  );
}

function isStillScoped(handle: Handle): boolean {
  return handle.isScoped === true && handle.object !== RELEASED;
}

export class Scopes {
  /** Outermost first. Some may have been kept or released since. */
  private readonly handles: Handle[] = [];
  /** Where the handles of the innermost scope start. */
  private start = NONE_OPEN;
  private compactAt = LEAST_TO_COMPACT;

  constructor(
    private readonly keeper: Keeper,
    private readonly anchors: Anchors,
  ) {}

  get isOpen(): boolean {
    return this.start !== NONE_OPEN;
  }

  readonly run = <R>(body: () => R): R => {
    const outer = this.start;
    // What an overflow of the stack keeps a scope from releasing falls to the one around it, or else to the next.
    const start = outer === NONE_OPEN ? 0 : this.handles.length;
    let result: R | undefined;
    let survivor: Handle | undefined;
    this.start = start;
    try {
      result = body();
    } finally {
      this.start = outer;
      if (this.handles.length > start) survivor = this.releaseFrom(start, result);
    }
    if (survivor === undefined && result instanceof Promise) throw refusePromise(result);
    return result;
  };

  /** Gives a handle to the innermost scope. */
  add(handle: Handle): void {
    if (this.handles.push(handle) > this.compactAt) this.compact();
  }

  /** Like `handleOf`. Most values that come back were just obtained, and are known without a call of their trap. */
  readonly handleOf = (value: object): Handle | undefined => {
    const { handles } = this;
    for (let i = handles.length - 1; i >= 0 && i >= handles.length - LATELY_OBTAINED; i--)
      if (handles[i].facade === value) return handles[i];
    return handleOf(value);
  };

  /** For the end of a turn. Scopes are synchronous, so only an overflow of the stack can have left any. */
  releaseLeftovers(): void {
    this.releaseFrom(0, undefined);
  }

  /** Returns the handle of `result`, if that is among them. It passes to the scope around. */
  private readonly releaseFrom = (start: number, result: unknown): Handle | undefined => {
    const { handles, keeper, anchors } = this;
    let survivor: Handle | undefined;
    let places: Place[] | undefined;
    for (; handles.length > start; handles.pop()) {
      const handle = handles[handles.length - 1];
      if (!isStillScoped(handle)) continue;
      if (typeof result === 'object' && handle.facade === result) {
        survivor = handle;
        continue;
      }
      const anchor = keeper.forget(handle);
      if (typeof anchor === 'number') anchors.freeRoot(anchor);
      else if (anchor !== undefined) {
        places ??= [];
        places.push(anchor);
      }
    }
    if (survivor !== undefined) {
      if (this.isOpen) this.add(survivor);
      else keeper.adopt(survivor);
    }
    if (places !== undefined) anchors.weigh(places);
    return survivor;
  };

  /** Drops the handles that were released or kept, so that a long scope grows only with what it still holds. */
  private compact(): void {
    const { handles } = this;
    let kept = this.start;
    for (let i = kept; i < handles.length; i++) if (isStillScoped(handles[i])) handles[kept++] = handles[i];
    handles.length = kept;
    this.compactAt = Math.max(LEAST_TO_COMPACT, kept * 2);
  }
}
