/**
 * Looks after dead handles between the turns of the event loop.
 *
 * A handle is a few words to V8, whatever it keeps alive, so V8 alone would let dead handles fill the shared heap. The
 * reaper asks it to collect when that heap has grown, and when an idle thread is left with many handles. It asks
 * rarely: the shared heap may first grow by as much as V8 would have to go through.
 */
import { HANDLE_ALARM, OPEN, STATUS, SURVIVING_BYTES } from '@slideheap/heap';
import type { RawMutator } from '@slideheap/mutator';
import { now, sleepAsync } from '@slideheap/sync';
import type { LevelHost } from './host.js';
import type { Pages } from './pages.js';
import { HANDLE_BYTES } from './relief.js';
import type { Sweeper } from './sweeper.js';

const WATCH_MS = 100;
const USUAL_GROWTH_BYTES = 32 * 2 ** 20;
/** The share of its free room by which the shared heap may grow at most. */
const ROOM_SHARE = 3 / 4;
/** An idle thread has V8 collect if its handles take this much, and this share of JavaScript's heap. */
const IDLE_BYTES = 2 * 2 ** 20;
const IDLE_SHARE = 1 / 8;
/** The index of this many handles takes some megabytes. */
const MANY_FREED = 2 ** 16;
/** Collections for an idle thread take at most one part in this many of the time. */
const REST_FACTOR = 20;
/**
 * A weak reference holds its target through a young collection, so V8 copies every new handle twice. Left to itself,
 * Node 24 does that for 300,000 at a time, in 50 to 90 ms. It is asked to do it after this many pages.
 */
const YOUNG_PAGES = 96;

export function createReaper(m: RawMutator, pages: Pages, sweeper: Sweeper, host: LevelHost) {
  const { words, accounts, maxBytes } = m.heap;
  /** The least that the shared heap has held since V8 was last asked, and the growth from there that needs no thought. */
  let lowestLive = Infinity;
  let allowedGrowth = 0;
  /** The handles that are known to have been alive after the last collection that was asked for. */
  let settled = 0;
  let restsUntil = 0;
  let asking: Promise<void> | undefined;
  let isWatching = false;
  let wasBusy = false;
  let youngPages = 0;

  async function collectAndSweep(isIdle: boolean): Promise<void> {
    const before = pages.count();
    let heldMs = 0;
    const book = (start: number, ms: number): void => {
      heldMs += ms;
      m.pressure.bookStall('v8', start, ms);
    };
    // A weak reference holds its target for the rest of the job that made it.
    await new Promise<void>((resolve) => host.defer(resolve));
    await host.collectSoon(book);
    await sweeper.sweepSoon(sweeper.noteCollection());
    settled = pages.count() - sweeper.freshSingles();
    // The sweep has dropped the tables that indexed those handles, and an idle thread has no other collection coming.
    if (isIdle && before - pages.count() > MANY_FREED) await host.collectSoon(book);
    restsUntil = now() + heldMs * REST_FACTOR;
    lowestLive = Infinity;
    asking = undefined;
  }

  function ask(isIdle = false): Promise<void> {
    asking ??= collectAndSweep(isIdle);
    return asking;
  }

  function hasHeapGrown(): boolean {
    const live = accounts[SURVIVING_BYTES];
    if (live < lowestLive) {
      lowestLive = live;
      allowedGrowth = 0;
    }
    if (live - lowestLive <= allowedGrowth) return false;
    const wanted = Math.max(USUAL_GROWTH_BYTES, lowestLive / 2, host.memory().used);
    allowedGrowth = Math.min(wanted, (maxBytes - lowestLive) * ROOM_SHARE);
    return live - lowestLive > allowedGrowth;
  }

  function hasManyUnsettled(): boolean {
    settled = Math.min(settled, pages.count());
    const bytes = (pages.count() - settled) * HANDLE_BYTES;
    return bytes > IDLE_BYTES && now() >= restsUntil && bytes > host.memory().used * IDLE_SHARE;
  }

  /** Listens for the alarm for as long as the thread has handles. It does not keep the event loop alive. */
  async function watch(): Promise<void> {
    isWatching = true;
    try {
      while (pages.count() > 0 && !m.isClosed() && Atomics.load(words, STATUS) === OPEN) {
        const alarm = Atomics.load(words, HANDLE_ALARM);
        m.room.hear();
        wasBusy = false;
        await sleepAsync(words, HANDLE_ALARM, alarm, WATCH_MS);
        if (asking === undefined && (hasHeapGrown() || (!wasBusy && hasManyUnsettled()))) void ask(!wasBusy);
      }
    } finally {
      isWatching = false;
      lowestLive = Infinity;
    }
  }

  /** Call it after each turn that has held a handle. */
  function afterTurn(): void {
    if (pages.count() === 0 || m.isClosed()) return;
    if (!isWatching) host.defer(() => void (isWatching || watch()));
    wasBusy = true;
    if (youngPages >= YOUNG_PAGES && host.collectYoung) {
      youngPages = 0;
      m.pressure.stall('v8', host.collectYoung);
    }
    if (asking === undefined && hasHeapGrown()) void ask();
  }

  /** Frees every handle that V8's last collection would have found dead, had each had a weak reference of its own. */
  function settle(): Promise<void> | undefined {
    const sweep = sweeper.sweepSoon(sweeper.countCollections());
    const finish = (): Promise<void> | undefined => (sweeper.freshSingles() > 0 ? ask() : undefined);
    return sweep === undefined ? finish() : sweep.then(finish);
  }

  return { afterTurn, settle, onPage: (): void => void youngPages++ };
}
