/** The copies of large constants that a thread has made. Each is given again until JavaScript collects it, or a part of it is changed. */
import type { LevelHost } from '../handles/host.js';
import { countRegistrations, registrationOf } from './registry.js';

/** A lighter constant is read in some tens of microseconds, and a weak reference would make V8 copy it twice. */
export const LEAST_WEIGHT = 2048;
/** To compare more bytes than this for each unit of weight would take as long as another read. */
const MOST_BYTES_FOR_A_WEIGHT = 8;
/** A weak reference holds its target until the job ends, so a long job is ended after copies of this weight. */
const MOST_WEIGHT_IN_A_JOB = 2 ** 20;

/** What a Date, a binary value, a RegExp or an Error was like when it was made. */
type State = number | Uint8Array | unknown[];

interface Entry {
  readonly parts: readonly object[];
  readonly states: readonly State[];
  /** A copy that was made before a class was registered lacks that class. */
  readonly registrations: number;
}

function bytesOf(part: object): Uint8Array | undefined {
  if (ArrayBuffer.isView(part)) return new Uint8Array(part.buffer, part.byteOffset, part.byteLength);
  return part instanceof ArrayBuffer ? new Uint8Array(part) : undefined;
}

function stateOf(part: object): State {
  if (part instanceof Date) return part.getTime();
  return (
    bytesOf(part) ??
    Reflect.ownKeys(part).flatMap((key) => [key, Object.getOwnPropertyDescriptor(part, key)?.value])
  );
}

function isUnchanged(part: object, before: State): boolean {
  try {
    const state = stateOf(part);
    if (typeof state === 'number' || typeof before === 'number') return Object.is(state, before);
    for (let i = 0; i < before.length; i++) if (!Object.is(state[i], before[i])) return false;
    return state.length === before.length;
  } catch {
    // Its bytes have been transferred.
    return false;
  }
}

export function createConstantCache(host: Pick<LevelHost, 'defer' | 'endJob'>) {
  const copies = new Map<string, WeakRef<object>>();
  const entries = new WeakMap<object, Entry>();
  const registry = new FinalizationRegistry<string>((name) => {
    if (copies.get(name)?.deref() === undefined) copies.delete(name);
  });
  let weightInJob = 0;

  /** `outside` runs the comparison of the parts that can change, which may take long. */
  function find(name: string, outside: (compare: () => boolean) => boolean): object | undefined {
    const copy = copies.get(name)?.deref();
    if (copy === undefined) return undefined;
    const { parts, states, registrations } = entries.get(copy) as Entry;
    if (registrations !== countRegistrations()) return undefined;
    return parts.length === 0 || outside(() => parts.every((part, i) => isUnchanged(part, states[i])))
      ? copy
      : undefined;
  }

  /** Tells whether the running job may hold one more copy. */
  function admits(weight: number): boolean {
    if (weightInJob === 0)
      host.defer(() => {
        weightInJob = 0;
      });
    else if (weightInJob > MOST_WEIGHT_IN_A_JOB) {
      if (host.endJob === undefined) return false;
      host.endJob();
      weightInJob = 0;
    }
    weightInJob += weight;
    return true;
  }

  function add(name: string, weight: number, copy: object, parts: readonly object[]): void {
    const bytes = parts.reduce((sum, part) => sum + (bytesOf(part)?.length ?? 0), 0);
    // A decoded instance may keep its state where no comparison finds it.
    if (parts.some((part) => registrationOf(part)?.codec !== undefined)) return;
    if (bytes > weight * MOST_BYTES_FOR_A_WEIGHT || parts.includes(copy) || !admits(weight)) return;
    const states = parts.map((part) => bytesOf(part)?.slice() ?? stateOf(part));
    entries.set(copy, { parts, states, registrations: countRegistrations() });
    copies.set(name, new WeakRef(copy));
    registry.register(copy, name);
  }

  return { find, add };
}
