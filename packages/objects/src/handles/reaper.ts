/** The one owner of dead handles. It finds the occasions to look for them, gathers the facts, and does what `policy.ts` decides. */
import { FINISHED, HANDLE_ALARM, OPEN, ROOM_LOCK, STATUS, SURVIVING_BYTES } from '@slideheap/heap';
import type { RawMutator } from '@slideheap/mutator';
import { now, sleepAsync, step } from '@slideheap/sync';
import type { LevelHost } from './host.js';
import type { Links } from './links.js';
import { PAGE_SIZE } from './page.js';
import type { Pages } from './pages.js';
import { type Action, decide, type Facts, type Occasion } from './policy.js';
import type { Loosened } from './reach.js';
import { createSweeper } from './sweeper.js';

const WATCH_MS = 100;
/** Collections for an idle thread take at most one part in this many of the time. */
const REST_FACTOR = 20;
/** The index of this many handles takes some megabytes. */
const MANY_FREED = 2 ** 16;
/** Gathering the facts takes some microseconds, and so is done once for this many new pages. */
const LOOK_PAGES = 8;

export function createReaper(
  m: RawMutator,
  pages: Pages,
  links: Links,
  host: LevelHost,
  headroom: number,
  loosen: () => Loosened,
) {
  const { words, accounts, maxBytes, anchorOwners } = m.heap;
  const sweeper = createSweeper(m, pages, host, () => links.forget(false));
  const known = { maxBytes, headroom, young: 0, lowestLive: Infinity, isCollecting: false };
  const attempt = { wasFruitless: false, wasInexact: false, hasReleasedAll: false };
  /** `settled` and `seen` count the handles after the last attempt and at the last look. `attended` sums the alarms and the collections then. */
  const last = { settled: 0, seen: 0, attended: 0, newPages: 0 };
  const thread = { isWatching: false, wasBusy: false, hasLooked: false, restsUntil: 0 };
  let loose: Loosened | undefined;

  function factsOf(occasion: Occasion, done: Action): Facts {
    const [count, live] = [pages.count(), accounts[SURVIVING_BYTES]];
    last.settled = Math.min(last.settled, count);
    known.lowestLive = Math.min(known.lowestLive, live);
    const isLacking = occasion === 'request' && words[ROOM_LOCK] !== 0;
    return {
      occasion,
      done,
      live,
      isResting: now() < thread.restsUntil,
      canEndJob: host.endJob !== undefined,
      held: pages.heldCount() + links.count(),
      unsettled: count - last.settled,
      hasNewHandles: count !== last.seen,
      lacking: !isLacking ? 'nothing' : anchorOwners.includes(0) ? 'bytes' : 'anchors',
      ...host.memory(),
      ...known,
      ...attempt,
    };
  }

  /** Notes an attempt that began with `before` handles. If it was for growth, a collection shows where the heap now stands. */
  function conclude(before: number, occasion: Occasion): void {
    attempt.wasFruitless = pages.count() >= before;
    known.lowestLive = Infinity;
    last.settled = pages.count() - sweeper.freshSingles();
    if (!attempt.wasFruitless && (occasion === 'operation' || occasion === 'turn'))
      m.pressure.askForFullCollection();
  }

  function releaseUnreached(): void {
    links.forget(true);
    loose = m.mutate(loosen);
    attempt.wasInexact = loose.isInexact;
    step('reaper: loosened');
    if (loose.anchors.length > 0) sweeper.collect();
    pages.holdOrFree(loose.anchors);
    loose = undefined;
  }

  function releaseAll(mostSingles: number): void {
    attempt.hasReleasedAll ||= pages.heldCount() > 0;
    links.forget(!host.endJob);
    if (host.endJob) sweeper.weaken();
    step('reaper: weakened');
    sweeper.sweepNow();
    // The dead handles of a batch that survived are found only now that it is split.
    if (host.endJob && sweeper.freshSingles() > mostSingles) sweeper.sweepNow();
  }

  function book(start: number, ms: number): void {
    thread.restsUntil = Math.max(thread.restsUntil, now()) + ms * REST_FACTOR;
    m.pressure.bookStall('v8', start, ms);
  }

  async function collectSoon(before: number, occasion: Occasion): Promise<void> {
    known.isCollecting = true;
    // A weak reference holds its target for the rest of the job that made it.
    await new Promise<void>(host.defer);
    links.forget(false);
    await host.collectSoon(book);
    await sweeper.sweepSoon(0);
    // The sweep has dropped the tables that indexed those handles, and an idle thread has no other collection coming.
    if (occasion === 'idle' && before - pages.count() > MANY_FREED) await host.collectSoon(book);
    known.isCollecting = false;
    conclude(before, occasion);
  }

  function act(action: Action, occasion: Occasion, before: number): void {
    if (action === 'collect soon') void collectSoon(before, occasion);
    else if (action === 'measure') m.pressure.stall('v8', host.collectNow);
    else if (action === 'collect young') m.pressure.stall('v8', () => host.collectYoung?.());
    else {
      const all = (): void => releaseAll(occasion === 'request' ? 0 : before / 4);
      m.pressure.stall('handles', action === 'release all' ? all : releaseUnreached);
      conclude(before, occasion);
    }
  }

  function consider(occasion: Occasion): void {
    for (let done: Action = 'nothing'; pages.count() > 0 && !m.isClosed(); ) {
      done = decide(factsOf(occasion, done));
      if (done === 'nothing') return;
      if (done === 'collect young') known.young = 0;
      m.outside(() => act(done, occasion, pages.count()));
    }
  }

  /** Acts on an alarm, and lets go of dead handles if memory is short. An operation calls it before it takes any address out of a handle. */
  function attend(): void {
    if (((words[HANDLE_ALARM] + words[FINISHED]) | 0) !== last.attended || last.newPages >= LOOK_PAGES)
      look();
  }

  function look(): void {
    if (m.room.isInOperation || m.isClosed()) return;
    last.attended = (words[HANDLE_ALARM] + words[FINISHED]) | 0;
    known.young += last.newPages * PAGE_SIZE;
    last.newPages = 0;
    thread.hasLooked = true;
    m.room.hear();
    // A sweep in progress must get on faster than new pages are filled.
    sweeper.advance(LOOK_PAGES * 3);
    consider('operation');
    last.seen = pages.count();
  }

  /** Listens for alarms for as long as the thread has handles. It does not keep the event loop alive. */
  async function watch(): Promise<void> {
    thread.isWatching = true;
    try {
      while (pages.count() > 0 && !m.isClosed() && Atomics.load(words, STATUS) === OPEN) {
        const alarm = Atomics.load(words, HANDLE_ALARM);
        m.room.hear();
        thread.wasBusy = false;
        await sleepAsync(words, HANDLE_ALARM, alarm, WATCH_MS);
        consider(thread.wasBusy ? 'turn' : 'idle');
      }
    } catch (error) {
      if (!m.isClosed()) throw error;
    } finally {
      thread.isWatching = false;
      known.lowestLive = Infinity;
    }
  }

  /** Call it after each turn that has held a handle. */
  function afterTurn(): void {
    sweeper.weaken();
    attempt.hasReleasedAll = false;
    thread.wasBusy = true;
    if (!thread.isWatching && pages.count() > 0) void host.detach(watch);
    if (thread.hasLooked) consider('turn');
    thread.hasLooked = false;
  }

  return {
    attend,
    consider,
    afterTurn,
    reaches: () => loose?.links,
    onPage: (): void => void last.newPages++,
  };
}
