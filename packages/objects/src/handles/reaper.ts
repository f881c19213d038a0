/** Gathers what is known of a thread's handles, and does what `policy.ts` decides. */
import { FINISHED, HANDLE_ALARM, OPEN, ROOM_LOCK, STATUS, SURVIVING_BYTES } from '@slideheap/heap';
import type { RawMutator } from '@slideheap/mutator';
import { now, sleepAsync, step } from '@slideheap/sync';
import type { Anchor, Handle } from './handle.js';
import type { LevelHost } from './host.js';
import { PAGE_SIZE, positionOf } from './page.js';
import type { Pages } from './pages.js';
import { type Action, decide, type Facts } from './policy.js';
import type { Reach } from './reach.js';
import type { Sweeper } from './sweeper.js';

const WATCH_MS = 100;
/** Collections for an idle thread take at most one part in this many of the time. */
const REST_FACTOR = 20;
/** The index of this many handles takes some megabytes. */
const MANY_FREED = 2 ** 16;

/** For a handle, the handles that its object leads to. While it lives, V8 keeps those. */
export type Links = WeakMap<object, object[]>;

export function createReaper(
  m: RawMutator,
  pages: Pages,
  sweeper: Sweeper,
  host: LevelHost,
  headroom: number,
  findReach: () => Reach,
) {
  const { words, accounts, maxBytes, anchorOwners } = m.heap;
  const known = {
    wasFruitless: false,
    wasInexact: false,
    hasReleasedAll: false,
    isCollecting: false,
    young: 0,
    lowestLive: Infinity,
  };
  /** The handles after the last attempt, and at the shared heap's last collection and the one before. */
  const counts = { settled: 0, collection: 0, last: 0, before: 0 };
  let restsUntil = 0;
  let links: Links | undefined;
  let isWatching = false;
  let wasBusy = false;

  function factsOf(occasion: Facts['occasion'], done: Action): Facts {
    const [count, live] = [pages.count(), accounts[SURVIVING_BYTES]];
    if (counts.collection !== words[FINISHED])
      Object.assign(counts, { collection: words[FINISHED], before: counts.last, last: count });
    counts.settled = Math.min(counts.settled, count);
    known.lowestLive = Math.min(known.lowestLive, live);
    const isLacking = occasion === 'request' && words[ROOM_LOCK] !== 0;
    const { used, limit } = host.memory();
    return {
      occasion,
      done,
      live,
      maxBytes,
      headroom,
      used,
      limit,
      isResting: occasion === 'idle' && now() < restsUntil,
      canEndJob: host.endJob !== undefined,
      held: pages.heldCount(),
      unsettled: count - counts.settled,
      hasNewHandles: count > counts.before,
      lacking: !isLacking ? 'nothing' : anchorOwners.includes(0) ? 'bytes' : 'anchors',
      ...known,
    };
  }

  /** Notes an attempt that began with `before` handles. If it was for growth, a collection shows where the heap now stands. */
  function conclude(before: number, occasion: Facts['occasion']): void {
    known.wasFruitless = pages.count() >= before;
    known.lowestLive = Infinity;
    counts.settled = pages.count() - sweeper.freshSingles();
    counts.before = counts.last = pages.count();
    if (!known.wasFruitless && (occasion === 'operation' || occasion === 'turn'))
      m.pressure.askForFullCollection();
  }

  function collect(): void {
    host.endJob?.();
    m.pressure.stall('v8', host.collectNow);
  }

  /** Returns the anchors of the handles that V8 is now free to collect. No handle may stay in a variable of the caller's. */
  function loosenUnreached(): readonly Anchor[] {
    const { unreached, links: pairs } = m.mutate(findReach);
    const handleAt = (anchor: number): Handle | undefined =>
      pages.pageOf(anchor as Anchor).liveHandle(positionOf(anchor as Anchor));
    const lists = new Map<number, object[]>();
    const listOf = (anchor: number): object[] =>
      lists.get(anchor) ?? (lists.set(anchor, []).get(anchor) as object[]);
    for (let i = 0; i < pairs.length; i += 2)
      listOf(pairs[i]).push(
        pairs[i + 1] < 0 ? listOf(~pairs[i + 1]) : (handleAt(pairs[i + 1]) ?? listOf(pairs[i + 1])),
      );
    known.wasInexact = pairs.some((link) => link < 0 && listOf(~link).length > 0);
    links = new WeakMap();
    for (const [anchor, list] of lists) links.set(handleAt(anchor) ?? list, list);
    // V8 holds on to a closure, and so to the lists, while it compiles that in the background.
    lists.clear();
    pages.loosen(unreached);
    return unreached;
  }

  function releaseUnreached(): void {
    const loose = loosenUnreached();
    step('reaper: loosened');
    if (loose.length > 0) collect();
    pages.holdOrFree(loose);
    links = undefined;
  }

  function releaseAll(occasion: Facts['occasion']): void {
    const before = pages.count();
    known.hasReleasedAll ||= pages.heldCount() > 0;
    if (host.endJob) sweeper.weaken();
    step('reaper: weakened');
    collect();
    sweeper.sweepNow();
    // The dead handles of a batch that survived are found only now that it is split.
    if (!host.endJob || sweeper.freshSingles() <= (occasion === 'request' ? 0 : before / 4)) return;
    collect();
    sweeper.sweepNow();
  }

  async function collectSoon(occasion: Facts['occasion']): Promise<void> {
    const before = pages.count();
    let heldMs = 0;
    const book = (start: number, ms: number): void => {
      heldMs += ms;
      m.pressure.bookStall('v8', start, ms);
    };
    known.isCollecting = true;
    // A weak reference holds its target for the rest of the job that made it.
    await new Promise<void>(host.defer);
    await host.collectSoon(book);
    await sweeper.sweepSoon(sweeper.noteCollection());
    // The sweep has dropped the tables that indexed those handles, and an idle thread has no other collection coming.
    if (occasion === 'idle' && before - pages.count() > MANY_FREED) await host.collectSoon(book);
    restsUntil = now() + heldMs * REST_FACTOR;
    known.isCollecting = false;
    conclude(before, occasion);
  }

  function act(action: Action, occasion: Facts['occasion']): void {
    const before = pages.count();
    if (action === 'collect soon') void collectSoon(occasion);
    else if (action === 'measure') m.pressure.stall('v8', host.collectNow);
    else if (action === 'collect young') {
      known.young = 0;
      if (host.collectYoung) m.pressure.stall('v8', host.collectYoung);
    } else {
      m.pressure.stall('handles', action === 'release all' ? () => releaseAll(occasion) : releaseUnreached);
      conclude(before, occasion);
    }
  }

  function consider(occasion: Facts['occasion']): void {
    for (let done: Action = 'nothing'; pages.count() > 0 && !m.isClosed(); ) {
      const action: Action = decide(factsOf(occasion, done));
      if (action === 'nothing') return;
      m.outside(() => act(action, occasion));
      done = action;
    }
  }

  /** Listens for requests for as long as the thread has handles. It does not keep the event loop alive. */
  async function watch(): Promise<void> {
    isWatching = true;
    try {
      while (pages.count() > 0 && !m.isClosed() && Atomics.load(words, STATUS) === OPEN) {
        const alarm = Atomics.load(words, HANDLE_ALARM);
        m.room.hear();
        wasBusy = false;
        await sleepAsync(words, HANDLE_ALARM, alarm, WATCH_MS);
        consider(wasBusy ? 'turn' : 'idle');
      }
    } catch (error) {
      if (!m.isClosed()) throw error;
    } finally {
      isWatching = false;
      known.lowestLive = Infinity;
    }
  }

  /** Call it after each turn that has held a handle. `hasNews` says that the facts may have changed. */
  function afterTurn(hasNews: boolean): void {
    known.hasReleasedAll = false;
    wasBusy = true;
    if (!isWatching && pages.count() > 0) void host.detach(watch);
    if (hasNews) consider('turn');
  }

  function onPage(): void {
    known.young += PAGE_SIZE;
  }

  return { consider, afterTurn, links: (): Links | undefined => links, onPage };
}
