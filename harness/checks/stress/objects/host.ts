/**
 * The level's host in a schedule. It stands in for JavaScript's collector, and collects when it is told to.
 *
 * It keeps what V8 would: the program's facades, what the level holds strongly, the targets of the weak references that
 * the running job has made or read, and from each handle its batch.
 */
import type { LevelHost, StandIn } from '@slideheap/objects';
import type { EventLoop } from './event-loop.js';

const HANDLE = Symbol.for('slideheap.handle');
const VIEWED = Symbol.for('slideheap.viewed');
const MEMORY = { used: 0, limit: 2 ** 40 };

interface HandleFields {
  /** It is 0 once the handle is released. */
  readonly address: number;
  readonly batch?: object | number;
  readonly facade: object;
}

/** `withLock` and `view` have a second handle in a local variable, for as long as that has no facade. */
function isDuplicate(target: object | undefined): boolean {
  return target !== undefined && (target as HandleFields).facade === target;
}

/** The handle that a facade holds, or a native view. */
export function handleOf(facade: object): HandleFields {
  return ArrayBuffer.isView(facade) ? Reflect.get(facade.buffer, VIEWED) : Reflect.get(facade, HANDLE);
}

export interface HostTraits {
  readonly fewHandles: number;
  readonly alwaysInPieces: boolean;
  /** A browser cannot end a job early. */
  readonly isBrowser: boolean;
}

export function createHost(
  loop: EventLoop,
  facades: () => object[],
  { fewHandles, alwaysInPieces, isBrowser }: HostTraits,
): LevelHost {
  const keptForJob = new Set<object>();
  let references: { target: object | undefined }[] = [];
  let registered: { readonly target: object; readonly finalize: () => void }[] = [];
  let listHeld = (): object[] => [];
  let links = (): WeakMap<object, object[]> | undefined => undefined;
  const endJob = (): void => keptForJob.clear();
  loop.onJobEnd = endJob;

  class Reference {
    constructor(public target: object | undefined) {
      references.push(this);
      this.deref();
    }

    deref(): object | undefined {
      if (this.target !== undefined) keptForJob.add(this.target);
      return this.target;
    }
  }

  class Registry {
    constructor(private readonly finalize: (held: unknown) => void) {}

    register(target: object, held: unknown): void {
      registered.push({ target, finalize: () => this.finalize(held) });
    }
  }

  function collectNow(): void {
    const duplicates = references.flatMap(({ target }) => target).filter(isDuplicate);
    const live = new Set<unknown>([...facades().map(handleOf), ...duplicates, ...listHeld(), ...keptForJob]);
    for (const object of live) {
      if (Array.isArray(object)) for (const handle of object) live.add(handle);
      else live.add((object as HandleFields | undefined)?.batch).add(links()?.get(object as object));
    }
    for (const reference of references) if (!live.has(reference.target)) reference.target = undefined;
    references = references.filter(({ target }) => target !== undefined);
    for (const { target, finalize } of registered) if (!live.has(target)) loop.defer(finalize);
    registered = registered.filter(({ target }) => live.has(target));
  }

  return {
    defer: (task) => loop.defer(task),
    detach: (body) => body(),
    keepAlive: () => (): void => {},
    collectNow,
    collectSoon: async () => collectNow(),
    endJob: isBrowser ? undefined : endJob,
    memory: () => MEMORY,
    standIn: {
      WeakRef: Reference as unknown as StandIn['WeakRef'],
      FinalizationRegistry: Registry as unknown as StandIn['FinalizationRegistry'],
      fewHandles,
      alwaysInPieces,
      watch(list, linksNow) {
        listHeld = list;
        links = linksNow;
      },
    },
  };
}
