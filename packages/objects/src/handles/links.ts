/**
 * The facade of an instance with fields remembers its address, and the facades that its slots have led to. A step of a
 * simulation then touches no handle, index or weak reference, which would cost several times as much as the rest.
 *
 * A link counts only while its slot has the address that it had. Both of its ends are held strongly. So all links are
 * forgotten when a target is released, after each of JavaScript's major collections, and before each that the reaper asks for.
 */
import { NULL } from '../stored/values.js';
import { Handle, NO_ANCHOR, type Owner } from './handle.js';
import { positionOf, UNSCOPED } from './page.js';
import type { Pages } from './pages.js';

/** Changes what the facades of one class remember. */
export interface Memory {
  /** `slot` counts the fields of type `'any'`. */
  link(facade: object, slot: number, address: number, target: object): void;
  forgetLinks(facade: object): void;
  forgetAddress(facade: object): void;
}

export class StructHandle<Of extends Owner = Owner> extends Handle<Of> {
  memory: Memory | undefined = undefined;
}

export function createLinks(pages: Pick<Pages, 'hold' | 'pageOf'>) {
  const sources = new Set<StructHandle>();
  const targets = new Set<Handle>();

  /** A scope would soon release the others. */
  function isLasting({ anchor }: Handle): boolean {
    return anchor !== NO_ANCHOR && pages.pageOf(anchor).places[positionOf(anchor)] === UNSCOPED;
  }

  function add(source: StructHandle, slot: number, target: Handle): void {
    if (source.memory === undefined || source.address === NULL || !isLasting(source) || !isLasting(target))
      return;
    sources.add(source);
    targets.add(target);
    source.memory.link(source.facade, slot, target.address, target.facade);
  }

  /** In the middle of a turn, which may have followed any link, `holdsTargets` keeps those handles until it ends. */
  function forget(holdsTargets: boolean): void {
    if (holdsTargets) for (const { anchor } of targets) pages.hold(anchor);
    for (const { memory, facade } of sources) memory?.forgetLinks(facade);
    sources.clear();
    targets.clear();
  }

  /** Call it before a handle is released. */
  function end(handle: Handle): void {
    if (targets.size > 0 && targets.has(handle)) forget(true);
    if (!(handle instanceof StructHandle)) return;
    handle.memory?.forgetAddress(handle.facade);
    if (sources.delete(handle)) handle.memory?.forgetLinks(handle.facade);
  }

  return {
    add,
    forget,
    end,
    count: (): number => Math.max(sources.size, targets.size),
    list: (): Handle[] => [...sources, ...targets],
  };
}

export type Links = ReturnType<typeof createLinks>;
