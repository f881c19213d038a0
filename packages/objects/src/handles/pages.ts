/**
 * A thread's handles by their anchors, and how strongly each is held.
 *
 * Whatever a turn of the event loop has made or used is held strongly until `weaken`. After that, JavaScript may collect
 * it, and `sweep` frees its anchor. A thread with few handles makes each a single at once, so that all die one by one.
 *
 * Each change leaves the pages usable at every call that it makes, for the stack may overflow there.
 */
import { HeapError } from '@slideheap/heap';
import type { Anchors } from '@slideheap/mutator';
import { step } from '@slideheap/sync';
import { type Address, NULL } from '../stored/values.js';
import type { AddressIndex } from './address-index.js';
import type { Anchor, Batch, Handle } from './handle.js';
import type { LevelHost } from './host.js';
import { PAGE_SIZE, Page, pageNumberOf, positionOf, UNSCOPED, VACANT } from './page.js';

/** The handles that one turn may hold. On Node, a thread lets go of the dead ones when it gets there. */
export const MAX_HELD = 2 ** 23;
/** What one operation may obtain on top of those. */
const HELD_GRACE = 2 ** 14;
/** Empty pages that are kept for the next scope. */
const SPARE_PAGES = 16;
/** V8 lists the target of each weak reference that a job makes or reads, so a long loop ends its job after so many. */
const LONGEST_JOB = 4096;
/** Turn numbers stay small integers. */
const TURN_MASK = 2 ** 30 - 1;

export interface PageEvents {
  /** A handle must now be held until the event loop turns. */
  onHold(): void;
  /** The handles have spread to another page. */
  onPage(): void;
  /** The thread has got its first handle, or lost its last. */
  onAny(hasHandles: boolean): void;
}

export function tooManyHandles(): HeapError {
  return new HeapError(
    'ERR_TOO_MANY_HANDLES',
    `This thread holds ${MAX_HELD} shared objects at once. Wrap the body of the loop in heap.scope, which releases them as it goes.`,
  );
}

function newArray<T>(): (T | undefined)[] {
  return new Array(PAGE_SIZE);
}

export function createPages(
  anchors: Anchors,
  index: AddressIndex,
  host: LevelHost,
  { onHold, onPage, onAny }: PageEvents,
) {
  const engine = host.standIn ?? globalThis;
  const { release: releaseAnchor, objectAt } = anchors;
  const pages: (Page | undefined)[] = [];
  const freeNumbers: number[] = [];
  /** The pages that are at most half full. */
  const roomy = new Set<Page>();
  /** The pages whose batches are held strongly, and the singles that are. */
  const heldPages = new Set<Page>();
  let heldSingles: Handle[] = [];
  let turn = 1;
  let count = 0;
  /** New handles go to this page, at these positions, the last one first. */
  let open: Page | undefined;
  const vacancies = new Uint8Array(PAGE_SIZE);
  let vacant = 0;

  function pageOf(anchor: Anchor): Page {
    return pages[pageNumberOf(anchor)] as Page;
  }

  function heldCount(): number {
    return Math.min(count, heldPages.size * PAGE_SIZE + heldSingles.length);
  }

  /** Tells whether `vacancy` has an anchor at hand. */
  function hasVacancy(): boolean {
    return vacant > 0 && (open as Page).batch !== undefined;
  }

  /** The anchor for the next handle. It stays vacant until `add`. */
  function vacancy(): Anchor {
    if (!hasVacancy()) makeVacancy();
    return (open as Page).anchorAt(vacancies[vacant - 1]);
  }

  function makeVacancy(): void {
    if (vacant === 0) openPage();
    const page = open as Page;
    if (holdBatch(page) !== undefined) return;
    freeDead(page);
    heldPages.add(page);
    page.batch = newArray();
  }

  function openPage(): void {
    if (heldCount() > MAX_HELD + HELD_GRACE) throw tooManyHandles();
    const page = roomy.values().next().value ?? newPage();
    roomy.delete(page);
    onPage();
    open = page;
    for (let position = PAGE_SIZE - 1; position >= 0; position--)
      if (page.places[position] === VACANT) vacancies[vacant++] = position;
  }

  function newPage(): Page {
    const first = anchors.takeChunk();
    const page = new Page(freeNumbers.pop() ?? pages.length, first);
    pages[page.number] = page;
    step('page: made');
    return page;
  }

  /** Takes in a handle whose anchor is the last result of `vacancy`. */
  function add(handle: Handle): void {
    const page = open as Page;
    if (count === 0) onAny(true);
    const position = vacancies[--vacant];
    const batch = page.batch as Batch;
    batch[position] = handle;
    handle.batch = batch;
    page.places[position] = UNSCOPED;
    page.used++;
    count++;
  }

  /** Holds the page's batch for this turn, and returns it, unless it has none that is alive. */
  function holdBatch(page: Page): Batch | undefined {
    const batch = page.liveBatch();
    if (batch === undefined || page.batch === batch) return batch;
    onHold();
    heldPages.add(page);
    page.batch = batch;
    return batch;
  }

  function holdSingle(handle: Handle): void {
    if (handle.batch === turn) return;
    onHold();
    heldSingles.push(handle);
    handle.batch = turn;
  }

  /** The handle at an anchor, which is then held for this turn, or nothing if it is dead. */
  function hold(anchor: Anchor): Handle | undefined {
    const page = pageOf(anchor);
    const position = positionOf(anchor);
    const held = page.batch?.[position];
    if (held !== undefined) return held;
    const single = page.singles?.[position];
    if (single === undefined) return holdBatch(page)?.[position];
    const handle = single.deref();
    if (handle !== undefined) holdSingle(handle);
    return handle;
  }

  /** Frees a position. `handle` is the one there, unless that is dead. */
  function free(page: Page, position: number, handle: Handle | undefined): void {
    if (handle !== undefined) {
      handle.address = NULL;
      if (typeof handle.batch === 'object') handle.batch[position] = undefined;
      handle.batch = 0;
    }
    if (page.singles !== undefined) page.singles[position] = undefined;
    // The entry goes before the anchor, after which the address may be another object's.
    index.delete(objectAt(page.first + position) as Address, page.anchorAt(position));
    releaseAnchor(page.first + position);
    page.places[position] = VACANT;
    page.used--;
    if (page === open) vacancies[vacant++] = position;
    if (--count === 0) onAny(false);
    step('handle: freed');
    if (page === open) return;
    if (page.used === PAGE_SIZE / 2) roomy.add(page);
    else if (page.used === 0) retire(page);
  }

  function retire(page: Page): void {
    page.singles = undefined;
    page.forgetBatch();
    heldPages.delete(page);
    if (roomy.size <= SPARE_PAGES) return;
    roomy.delete(page);
    pages[page.number] = undefined;
    freeNumbers.push(page.number);
    anchors.freeChunk(page.first);
  }

  function freeDead(page: Page): void {
    const batch = page.liveBatch();
    if (batch === undefined) page.forgetBatch();
    else if (page.singles === undefined) return;
    for (let position = 0; position < PAGE_SIZE; position++) {
      if (page.places[position] === VACANT || batch?.[position] !== undefined) continue;
      if (page.singles?.[position]?.deref() === undefined) free(page, position, undefined);
    }
  }

  /** Makes a single of each handle in the page's batch, and returns their number. */
  function split(page: Page, batch: Batch, isHeld: boolean): number {
    let made = 0;
    page.singles ??= newArray();
    for (let position = 0; position < PAGE_SIZE; position++) {
      const handle = batch[position];
      if (handle === undefined) continue;
      page.singles[position] = new engine.WeakRef(handle);
      if (isHeld) holdSingle(handle);
      else handle.batch = 0;
      batch[position] = undefined;
      made++;
    }
    page.forgetBatch();
    heldPages.delete(page);
    step('batch: split');
    return made;
  }

  /** Ends the strong hold on every handle. `collections` is the number of V8's collections so far. */
  function weaken(collections: number, asSingles: boolean): void {
    for (const page of heldPages) {
      const { batch } = page;
      if (batch === undefined) continue;
      if (page.used === 0) page.forgetBatch();
      else if (asSingles) split(page, batch, false);
      else {
        page.weakBatch ??= new engine.WeakRef(batch);
        page.weakSince = Math.min(page.weakSince, collections);
        page.batch = undefined;
      }
    }
    heldPages.clear();
    heldSingles = [];
    turn = (turn & TURN_MASK) + 1;
  }

  /** Makes a single of each of these handles, and ends the strong hold on it. */
  function loosen(loose: readonly Anchor[]): void {
    for (const [i, anchor] of loose.entries()) {
      if (i % LONGEST_JOB === LONGEST_JOB - 1) host.endJob?.();
      const [page, position] = [pageOf(anchor), positionOf(anchor)];
      const handle = page.liveHandle(position);
      if (handle === undefined) continue;
      page.singles ??= newArray();
      page.singles[position] ??= new engine.WeakRef(handle);
      if (typeof handle.batch === 'object') handle.batch[position] = undefined;
      handle.batch = 0;
    }
    heldSingles = heldSingles.filter(({ batch }) => batch === turn);
  }

  /** Holds those of these handles that have survived a collection, and frees the others. */
  function holdOrFree(loose: readonly Anchor[]): void {
    for (const [i, anchor] of loose.entries()) {
      if (i % LONGEST_JOB === LONGEST_JOB - 1) host.endJob?.();
      if (hold(anchor) === undefined) free(pageOf(anchor), positionOf(anchor), undefined);
    }
  }

  /** Visits each anchor that is in use, whether its handle is dead or not. */
  function forEach(visit: (anchor: Anchor, object: number) => void): void {
    for (const page of pages)
      for (let position = 0; page !== undefined && position < PAGE_SIZE; position++)
        if (page.places[position] !== VACANT) visit(page.anchorAt(position), objectAt(page.first + position));
  }

  /** Frees the dead handles of one page, and splits a batch that was weak before `collections`. Returns the singles made. */
  function sweep(number: number, collections: number): number {
    const page = pages[number];
    if (page === undefined || page.used === 0) return 0;
    freeDead(page);
    const batch = page.weakSince < collections ? page.liveBatch() : undefined;
    return batch === undefined ? 0 : split(page, batch, page.batch !== undefined);
  }

  return {
    count: (): number => count,
    pageCount: (): number => pages.length,
    /** The page of an anchor that may have been freed. */
    findPage: (anchor: Anchor): Page | undefined => pages[pageNumberOf(anchor)],
    /** The index in the heap of an anchor. */
    indexOf: (anchor: Anchor): number => pageOf(anchor).first + positionOf(anchor),
    /** The handle at an anchor, unless it is dead. It is not held for the turn. */
    peek: (anchor: Anchor): Handle | undefined => pageOf(anchor).liveHandle(positionOf(anchor)),
    /** The batches and the singles that are held strongly. */
    listHeld: (): object[] =>
      [...pages.map((page) => page?.batch), ...heldSingles].filter((held) => held !== undefined),
    heldCount,
    pageOf,
    hasVacancy,
    vacancy,
    add,
    hold,
    free,
    weaken,
    loosen,
    holdOrFree,
    forEach,
    sweep,
  };
}

export type Pages = ReturnType<typeof createPages>;
