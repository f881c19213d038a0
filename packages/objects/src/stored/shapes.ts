/**
 * The keys of a small object, in a box that objects with the same keys share.
 *
 * Neither cache keeps a shape alive. A reader knows a shape by its maker's id and serial number, which are never
 * used again. A writer reuses a shape only until its next handshake, for so long it is as safe as a local variable.
 */
import { FIRST_FIELD, STARTED } from '@slideheap/heap';
import { type Ref, readText } from '@slideheap/mutator';
import type { Access } from './access.js';
import { NULL, TYPES } from './types.js';

const KEYS = FIRST_FIELD;
const THREAD = FIRST_FIELD + 1;
const SERIAL = FIRST_FIELD + 2;

const READ_CACHE_BITS = 12;
const MAX_BRANCHES = 4096;

interface KnownShape {
  readonly thread: number;
  readonly serial: number;
  readonly keys: readonly string[];
}

/** A node in the tree of the key lists that this thread has written. */
export interface Branch {
  readonly keys: readonly string[];
  next: Map<string, Branch> | undefined;
  /** The way that was last taken from here, which is usually the next one too. */
  lastKey: string;
  last: Branch | undefined;
  shape: number;
  /** When the shape was made. The stamp alone would come round again in a process that runs for months. */
  stamp: number;
  cycle: number;
}

/** Hashed, because a thread makes its shapes just after a handshake, and so at the same offset of many blocks. */
function placeOf(shape: number): number {
  return Math.imul(shape, 0x9e3779b1) >>> (32 - READ_CACHE_BITS);
}

function newBranch(keys: readonly string[]): Branch {
  return { keys, next: undefined, lastKey: '', last: undefined, shape: NULL, stamp: 0, cycle: 0 };
}

/** As a property's name, a string becomes the one copy that V8 compares by address. */
function intern(key: string): string {
  return Object.keys({ [key]: 0 })[0];
}

export class Shapes {
  private readonly known: KnownShape[] = Array(1 << READ_CACHE_BITS).fill({
    thread: 0,
    serial: -1,
    keys: [],
  });
  /** The branch of no keys. */
  trunk = newBranch([]);
  private branches = 0;
  private serial = 0;

  constructor(private readonly access: Access) {}

  /** The keys, if this thread has read them before. It is safe on a freed shape. */
  peek(shape: number): readonly string[] | undefined {
    const { words, floats } = this.access;
    const known = this.known[placeOf(shape)];
    return known.serial === floats[(shape + SERIAL) >> 1] && known.thread === words[shape + THREAD]
      ? known.keys
      : undefined;
  }

  keysOf(shape: number): readonly string[] {
    return this.peek(shape) ?? this.read(shape);
  }

  /** The branch with one more key. Needs no entry. */
  follow(from: Branch, key: string): Branch {
    return from.last !== undefined && from.lastKey === key ? from.last : this.turn(from, key);
  }

  branchOf(keys: readonly string[]): Branch {
    let branch = this.trunk;
    for (let i = 0; i < keys.length; i++) branch = this.follow(branch, keys[i]);
    return branch;
  }

  /** A safepoint. No other may come before the shape is stored. */
  obtain(branch: Branch): number {
    const { m, words } = this.access;
    if (branch.stamp !== m.stamp() || branch.cycle !== words[STARTED] || branch.shape === NULL)
      this.renew(branch);
    return branch.shape;
  }

  private renew(branch: Branch): void {
    const { m, mutator, words } = this.access;
    // Key by key, because an array would be asked for its `toJSON`, which is user code.
    const text = m.newText(`[${branch.keys.map((key) => JSON.stringify(key)).join()}]`) as Ref<'Text'>;
    const shape = TYPES.shape.new(mutator, { keys: text, thread: m.attachment.id, serial: ++this.serial });
    const stamp = m.stamp();
    branch.shape = shape;
    branch.stamp = stamp;
    branch.cycle = words[STARTED];
  }

  private read(shape: number): readonly string[] {
    const { words, floats, heap } = this.access;
    const keys = (JSON.parse(readText(heap, words[shape + KEYS])) as string[]).map(intern);
    this.known[placeOf(shape)] = {
      thread: words[shape + THREAD],
      serial: floats[(shape + SERIAL) >> 1],
      keys,
    };
    return keys;
  }

  private turn(from: Branch, key: string): Branch {
    from.next ??= new Map();
    if (!from.next.has(key) && ++this.branches > MAX_BRANCHES) {
      this.trunk = newBranch([]);
      this.branches = 0;
    }
    const next = from.next.get(key) ?? newBranch([...from.keys, key]);
    from.next.set(key, next);
    from.lastKey = key;
    from.last = next;
    return next;
  }
}
