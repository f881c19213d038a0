/**
 * When to look for dead handles, and how. This is the whole decision, and `reaper.ts` carries it out.
 *
 * A handle is a few words to V8, whatever it keeps alive, so V8 alone would let dead handles fill the shared heap. But a
 * walk may note handles in a WeakSet, so one whose object the thread can still reach must last until the event loop turns.
 */
import { MAX_HELD } from './pages.js';

export type Action =
  | 'nothing'
  /** Between turns: has V8 collect its young generation, or everything as gently as it can. */
  | 'collect young'
  | 'collect soon'
  /** Has V8 collect with every handle held, to learn how much of its heap is garbage. */
  | 'measure'
  /** Releases the dead handles whose objects the thread can no longer reach. */
  | 'release unreached'
  /** Releases every dead handle. In the middle of a turn, that takes them out of WeakSets. */
  | 'release all';

/** Between two operations of a turn, after a turn, in an idle thread, or at another's request. */
export type Occasion = 'operation' | 'turn' | 'idle' | 'request';

export interface Facts {
  readonly occasion: Occasion;
  /** What has just been done on this occasion. */
  readonly done: Action;
  /** Whether the last attempt freed next to nothing, and whether it may have kept dead handles that it could have freed. */
  readonly wasFruitless: boolean;
  readonly wasInexact: boolean;
  /** Whether this turn has released all before. */
  readonly hasReleasedAll: boolean;
  /** Whether the last gentle collection is still under way, or was too recent to repeat for an idle thread. */
  readonly isCollecting: boolean;
  readonly isResting: boolean;
  /** A browser cannot end V8's hold on the handles of the running job. */
  readonly canEndJob: boolean;
  /** The handles that this turn holds, and those made since the last young collection and since the last attempt. */
  readonly held: number;
  readonly young: number;
  readonly unsettled: number;
  /** Whether handles have come or gone since the last look, which each collection of the shared heap brings. */
  readonly hasNewHandles: boolean;
  /** The shared heap: what its last collection left, and the least that one has left since the last attempt. */
  readonly live: number;
  readonly lowestLive: number;
  readonly maxBytes: number;
  readonly headroom: number;
  /** What a thread has run out of, and is waiting for. */
  readonly lacking: 'nothing' | 'bytes' | 'anchors';
  /** JavaScript's own heap, garbage included. */
  readonly used: number;
  readonly limit: number;
}

const MIB = 2 ** 20;
/** What a handle takes of JavaScript's heap, and what a weak reference of its own adds. */
const HANDLE_BYTES = 110;
const WEAK_BYTES = 60;
/** V8 copies every new handle twice. Left to itself, Node 24 does that for 300,000 at a time, in 50 to 90 ms. */
const MOST_YOUNG = 24_576;

/** Whether dead handles may pin more than is worth an attempt, whose cost follows the live data of both heaps. */
function hasGrown(facts: Facts, patience: number): boolean {
  const { live, lowestLive, held, maxBytes, headroom, used, wasFruitless } = facts;
  const growth = live - lowestLive;
  // A handle that has garbage of its own is at most eight times as large as that.
  const pinned = growth + Math.min(held * HANDLE_BYTES, growth * 8);
  const worthwhile = Math.max(32 * MIB, lowestLive * headroom, used - held * HANDLE_BYTES);
  const isWorthwhile = pinned > worthwhile * patience * (wasFruitless ? 2 : 1);
  return isWorthwhile || growth > (maxBytes - lowestLive) * patience * 0.5;
}

/** V8 gives up on a heap that stays over 80% full. A second look is stricter, so that it is not soon needed again. */
function isJavaScriptFull({ used, limit, held, done }: Facts): boolean {
  const margin = done === 'nothing' ? 1 : 0.9;
  const left = limit - used + held * HANDLE_BYTES;
  const areHandlesToBlame = held * (HANDLE_BYTES + WEAK_BYTES) > (Math.max(left, MIB) / 3) * margin;
  return held >= MAX_HELD * margin || (areHandlesToBlame && used + held * WEAK_BYTES > limit * 0.8 * margin);
}

function inTurn(facts: Facts): Action {
  const { done, held, used, hasReleasedAll } = facts;
  if (!facts.canEndJob || held === 0) return 'nothing';
  if (isJavaScriptFull(facts)) {
    if (hasReleasedAll || done === 'release unreached') return 'release all';
    return done === 'nothing' ? 'measure' : 'release unreached';
  }
  // No WeakSet is left to spare, so the handles need take no more than the rest of the program.
  if (hasReleasedAll && held * HANDLE_BYTES > Math.max(28 * MIB, used / 2)) return 'release all';
  // A thread whose turns are short gets to the gentle way first.
  return done === 'nothing' && facts.hasNewHandles && hasGrown(facts, 1.5) ? 'release unreached' : 'nothing';
}

function onRequest({ done, held, canEndJob, lacking, wasInexact }: Facts): Action {
  if (done !== 'nothing') return wasInexact && lacking === 'bytes' ? 'release all' : 'nothing';
  return held === 0 || !canEndJob || lacking === 'anchors' ? 'release all' : 'release unreached';
}

export function decide(facts: Facts): Action {
  const { occasion, done, unsettled, used } = facts;
  if (done === 'release all' || done === 'collect soon') return 'nothing';
  if (occasion === 'operation') return inTurn(facts);
  if (occasion === 'request') return onRequest(facts);
  if (facts.young >= MOST_YOUNG) return 'collect young';
  const isCluttered =
    occasion === 'idle' && !facts.isResting && unsettled * HANDLE_BYTES > Math.max(2 * MIB, used / 8);
  return !facts.isCollecting && (isCluttered || hasGrown(facts, 1)) ? 'collect soon' : 'nothing';
}
