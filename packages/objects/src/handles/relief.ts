/**
 * Lets go of dead handles in the middle of a job, where otherwise memory would run out.
 *
 * A handle is promised to last until the event loop turns: a walk that keeps a `WeakSet` of what it has seen relies on
 * that. So this happens only when the shared heap is full or nearly so, when JavaScript's own is, or at `MAX_HELD`.
 */
import { SURVIVING_BYTES } from '@slideheap/heap';
import type { RawMutator } from '@slideheap/mutator';
import { step } from '@slideheap/sync';
import type { LevelHost } from './host.js';
import { MAX_HELD, type Pages } from './pages.js';
import type { Sweeper } from './sweeper.js';

/** What a handle takes of JavaScript's heap, and what it may need on top while its batch is split. */
export const HANDLE_BYTES = 110;
const SPLIT_BYTES = 60;
/** V8 gives up on a heap that stays fuller than this. */
const USABLE_SHARE = 0.8;
/** JavaScript's heap is looked at whenever a job has come to hold this many more handles. */
const LOOK_EVERY = 8192;
/** Once a job has let go, it does so again at this many handles, or as many as cost what the rest of its heap does. */
const LEAST_LIMIT = 2 ** 18;
const NEARLY_FULL = 7 / 8;

export function createRelief(m: RawMutator, pages: Pages, sweeper: Sweeper, host: LevelHost) {
  const { accounts, maxBytes } = m.heap;
  let limit = MAX_HELD;
  let nextLook = LOOK_EVERY;
  /** The least that the shared heap has held since this job's handles were obtained. */
  let lowestLive = Infinity;

  function collect(): void {
    m.pressure.stall('v8', host.collectNow);
  }

  /** Frees every dead handle, or without `thoroughly` at least most. In a browser, those of the running job stay. */
  function letGo(thoroughly: boolean): void {
    const before = pages.count();
    if (before === 0) return;
    m.pressure.stall('handles', () => {
      if (host.endJob) sweeper.weaken();
      host.endJob?.();
      step('relief: weakened');
      collect();
      sweeper.sweepNow();
      step('relief: swept');
      // The dead handles of a batch that survived are found only now that it is split.
      if (host.endJob && sweeper.freshSingles() > (thoroughly ? 0 : before / 4)) {
        collect();
        sweeper.sweepNow();
      }
    });
    beginAgain(Math.min(MAX_HELD, Math.max(LEAST_LIMIT, host.memory().used / HANDLE_BYTES)));
  }

  function beginAgain(newLimit = MAX_HELD): void {
    limit = newLimit;
    nextLook = LOOK_EVERY;
    lowestLive = Infinity;
  }

  /** The bytes that JavaScript's heap could still take, after it had split all that is held. */
  function room(): number {
    const { used, limit: most } = host.memory();
    return most * USABLE_SHARE - used - pages.heldCount() * SPLIT_BYTES;
  }

  function isJavaScriptFull(held: number): boolean {
    if (held < nextLook) return false;
    nextLook = held + LOOK_EVERY;
    if (room() > 0) return false;
    // The program's own garbage is no reason to break the promise, but after one breach there is none to keep.
    if (limit < MAX_HELD) return true;
    collect();
    const handlesThatFit = room() / (HANDLE_BYTES + SPLIT_BYTES);
    nextLook += handlesThatFit / 2;
    return handlesThatFit < held / 8;
  }

  /** A thread that is slow to hear an alarm lets go beforehand, each time that half of the last room is used up. */
  function isHeapFilling(): boolean {
    const live = accounts[SURVIVING_BYTES];
    lowestLive = Math.min(lowestLive, live);
    return live > maxBytes * NEARLY_FULL && live - lowestLive > (maxBytes - lowestLive) / 2;
  }

  /** Lets go if it is time to. Call it between operations. */
  function consider(): void {
    const held = pages.heldCount();
    if (held === 0 || !host.endJob) lowestLive = Infinity;
    else if (held >= limit || isJavaScriptFull(held)) m.outside(() => letGo(false));
    else if (isHeapFilling()) m.outside(() => letGo(true));
  }

  return { letGo, consider, beginAgain };
}
