/**
 * A thread's handles, at most one for each object, so that one object is `===` to itself.
 *
 * A handle is released at the end of its scope, or by `release`, or once JavaScript has collected it. The index finds
 * its anchor by its object's address, and the pages find it by its anchor.
 */
import type { Anchors, RawMutator } from '@slideheap/mutator';
import { step } from '@slideheap/sync';
import { type Address, NULL } from '../stored/values.js';
import { AddressIndex, NOT_INDEXED } from './address-index.js';
import { type Anchor, Handle, NO_ANCHOR } from './handle.js';
import type { LevelHost } from './host.js';
import { createLinks } from './links.js';
import { type Page, positionOf } from './page.js';
import { createPages, MAX_HELD, type Pages, tooManyHandles } from './pages.js';
import { loosenUnreached } from './reach.js';
import { createReaper } from './reaper.js';
import { createScopes } from './scopes.js';

interface Setting {
  readonly headroom: number;
  /** The type of the cells that many objects refer to, and that lead to nothing with a handle. */
  readonly inertType: number;
  /** Makes the handle of an object that is anchored, with its facade. */
  makeHandle(object: Address, anchor: Anchor): Handle;
}

export function createHandles(
  m: RawMutator,
  anchors: Anchors,
  host: LevelHost,
  { headroom, inertType, makeHandle }: Setting,
) {
  const index = new AddressIndex();
  const pages: Pages = createPages(anchors, index, host, {
    onHold,
    onPage: () => reaper.onPage(),
    onAny: (hasHandles) => m.room.announce(hasHandles),
  });
  const scopes = createScopes(pages, onHold, free);
  const links = createLinks(pages);
  const reaper = createReaper(m, pages, links, host, headroom, () =>
    loosenUnreached(m, anchors, pages, inertType),
  );
  /** The handles whose raw references are about. Only `release` or a scope's end frees them before the turn ends. */
  const pinned = new Set<Handle>();
  let isTurnOpen = false;
  host.standIn?.watch(() => [...pages.listHeld(), ...pinned, ...links.list()], reaper.reaches);

  function onHold(): void {
    if (isTurnOpen) return;
    (host.afterTurn ?? host.defer)(endTurn);
    isTurnOpen = true;
  }

  function endTurn(): void {
    isTurnOpen = false;
    if (pinned.size > 0) pinned.clear();
    scopes.releaseLeftovers();
    reaper.afterTurn();
  }

  function find(object: Address): Handle | undefined {
    const anchor = index.get(object);
    return anchor === NOT_INDEXED ? undefined : pages.hold(anchor as Anchor);
  }

  function admit(object: Address, anchor: Anchor): Handle {
    step('handle: anchored');
    let handle: Handle;
    try {
      handle = makeHandle(object, anchor);
    } catch (error) {
      // The thread disagrees about the object's class.
      anchors.release(pages.indexOf(anchor));
      throw error;
    }
    pages.add(handle);
    scopes.add(handle);
    index.set(object, anchor);
    return handle;
  }

  function anchorInside(object: Address): Anchor {
    const anchor = pages.vacancy();
    anchors.hold(pages.indexOf(anchor), object);
    return anchor;
  }

  /** The handle of an object that the thread has read inside the heap. This is no safepoint. */
  function obtain(object: Address): Handle {
    return find(object) ?? admit(object, anchorInside(object));
  }

  /** The handle of an object that was read from outside the heap after `stamp`, or nothing if the thread must enter. */
  function obtainFromOutside(object: Address, stamp: number): Handle | undefined {
    const known = find(object);
    if (known !== undefined) return m.hasStamp(stamp) ? known : undefined;
    if (!pages.hasVacancy()) return undefined;
    const anchor = pages.vacancy();
    return anchors.holdFromOutside(pages.indexOf(anchor), object, stamp) ? admit(object, anchor) : undefined;
  }

  /** A second handle, which only the caller has, and which is in no scope. The thread must be inside the heap. */
  function duplicate(handle: Handle): Handle {
    const copy = new Handle(handle.owner, handle.use(), anchorInside(handle.address));
    pages.add(copy);
    return copy;
  }

  function free(page: Page, position: number, handle: Handle | undefined): void {
    if (pinned.size > 0) pinned.delete(handle as Handle);
    if (handle !== undefined) links.end(handle);
    pages.free(page, position, handle);
  }

  function release(handle: Handle): void {
    if (handle.address !== NULL && handle.anchor !== NO_ANCHOR)
      free(pages.pageOf(handle.anchor), positionOf(handle.anchor), handle);
  }

  /** Takes a handle out of its scope. */
  function keep(handle: Handle): void {
    if (handle.address !== NULL && handle.anchor !== NO_ANCHOR) scopes.keep(handle);
  }

  /** Holds a handle until the turn ends, however short memory gets. */
  function pin(handle: Handle): void {
    if (pinned.size >= MAX_HELD && !pinned.has(handle)) throw tooManyHandles();
    onHold();
    pinned.add(handle);
  }

  return { scopes, reaper, links, endTurn, obtain, obtainFromOutside, duplicate, release, keep, pin };
}

export type Handles = ReturnType<typeof createHandles>;
