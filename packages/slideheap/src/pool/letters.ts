/** Turns a value into a message, and back. The usual values take short cuts, for a task must cost little more than piscina's own. */
import { type Heap, isConstant, isShared, type Loan } from 'slideheap';
import { restoreClasses } from './classes.js';
import { isLiteral } from './containers.js';
import { assemble, isPlain, pack } from './parcel.js';
import { isLetter, type Letter } from './protocol.js';

/** A cycle is found by its depth, and a value with very many aliases by its size. Both take the long way. */
const DEEPEST = 64;
const MOST_OBJECTS = 2 ** 20;

const search = { left: 0 };

/** Whether a value has only primitives, plain objects and arrays. */
function isData(value: unknown, depth: number): boolean {
  if (typeof value !== 'object') return typeof value !== 'function' && typeof value !== 'symbol';
  if (value === null) return true;
  if (depth > DEEPEST || --search.left < 0 || !isLiteral(value) || isShared(value) || isConstant(value))
    return false;
  if (Array.isArray(value)) return Object.values(value).every((part) => isDataPart(part, depth));
  // V8 reads these values by their positions, and makes no list of them.
  for (const key in value) if (!isDataPart((value as Record<string, unknown>)[key], depth)) return false;
  return true;
}

function isDataPart(part: unknown, depth: number): boolean {
  return typeof part === 'number' || typeof part === 'string' || isData(part, depth + 1);
}

/** For a plain object that has only data and shared objects in its properties, the keys of the latter. */
function sharedKeysOf(value: object): string[] | undefined {
  if (Array.isArray(value) || !isLiteral(value) || isConstant(value)) return undefined;
  const keys: string[] = [];
  for (const key of Object.keys(value)) {
    const part: unknown = (value as Record<string, unknown>)[key];
    if (isShared(part)) keys.push(key);
    else if (!isData(part, 1)) return undefined;
  }
  return keys;
}

export class Writer {
  private count = 0;

  /** It issues tickets that start with `series`, or else lends. Without a heap, a value must have no shared object. */
  constructor(
    private readonly heap: Heap<object> | undefined,
    private readonly series?: string,
  ) {}

  /** Gives the value itself if it needs no letter. With `checks`, it throws where the message would. */
  write(value: unknown, checks: boolean): unknown {
    if (isShared(value))
      return { slideheapLetter: 0, keys: null, ticket: this.issue([value as object], true) } satisfies Letter;
    const keys = this.shortCutFor(value);
    if (keys?.length === 0) return isLetter(value) ? { slideheapLetter: value } : value;
    if (keys === undefined) return this.writeParcel(value, checks, false);
    const rest: Record<string, unknown> = { ...(value as object) };
    const ticket = this.issue(
      keys.map((key) => rest[key] as object),
      keys.length === 1,
    );
    for (const key of keys) rest[key] = 0;
    return { slideheapLetter: rest, keys: keys.length === 1 ? keys[0] : keys, ticket } satisfies Letter;
  }

  /** What was thrown arrives even if some of its shared objects cannot: a scope may have released them as it ended. */
  writeThrown(thrown: unknown): Letter {
    return { ...asLetter(this.writeParcel(thrown, true, true)), isThrown: true };
  }

  /** Lets go of the shared objects of a message that nobody will read from now on. */
  recall(message: unknown): void {
    const ticket = isLetter(message) ? message.ticket : undefined;
    if (typeof ticket === 'object') this.heap?.poolSupport.endLoan(ticket);
    else if (ticket !== undefined) unlessClosed(() => this.heap?.poolSupport.discard(ticket));
  }

  /** The keys that hold shared objects, or nothing if the value needs a parcel. */
  private shortCutFor(value: unknown): string[] | undefined {
    search.left = MOST_OBJECTS;
    try {
      if (typeof value === 'object' && value !== null && !Array.isArray(value)) return sharedKeysOf(value);
      return isData(value, 0) ? [] : undefined;
    } catch {
      // A getter has thrown, and the long way knows what to do about that.
      return undefined;
    }
  }

  private writeParcel(value: unknown, checks: boolean, isLenient: boolean): unknown {
    const { parcel, shared, isDoubtful } = pack(this.heap, value);
    if (checks && isDoubtful) structuredClone(parcel);
    if (isPlain(parcel)) return isLetter(value) ? { slideheapLetter: value } : value;
    const letter: Letter = { slideheapLetter: 0, parcel };
    if (shared.length > 0)
      letter.ticket = this.issue(isLenient ? shared.map((part) => this.ifUsable(part)) : shared, false);
    return letter;
  }

  private ifUsable(part: object): object | undefined {
    try {
      this.heap?.scope(() => void this.heap?.create([part]));
      return part;
    } catch {
      return undefined;
    }
  }

  private issue(shared: (object | undefined)[], isOne: boolean): string | Loan {
    const heap = this.heap as Heap<object>;
    if (!isOne) return heap.scope(() => this.issue([heap.create(shared)], true));
    if (this.series === undefined) return heap.poolSupport.lend(shared[0] as object);
    const ticket = `${this.series}${++this.count}`;
    heap.poolSupport.issue(ticket, shared[0] as object);
    return ticket;
  }
}

function redeem(heap: Heap<object>, ticket: Letter['ticket']): object {
  return typeof ticket === 'object' ? heap.poolSupport.borrow(ticket) : heap.redeem<object>(ticket as string);
}

export function asLetter(message: unknown): Letter {
  return isLetter(message) ? message : { slideheapLetter: message };
}

/** The elements of the shared array of a ticket. */
export function redeemAll(heap: Heap<object>, ticket: Letter['ticket']): unknown[] {
  if (ticket === undefined) return [];
  const list = redeem(heap, ticket) as unknown[];
  try {
    return [...list];
  } finally {
    heap.release(list);
  }
}

export function read(heap: Heap<object>, message: unknown): unknown {
  if (!isLetter(message)) return message;
  const { slideheapLetter: plain, parcel, keys, ticket } = message;
  if (keys === null) return redeem(heap, ticket);
  if (parcel !== undefined) {
    const [value, instances] = assemble(heap, parcel, redeemAll(heap, ticket));
    restoreClasses(heap, instances);
    return value;
  }
  const record = plain as Record<string, unknown>;
  if (typeof keys === 'string') record[keys] = redeem(heap, ticket);
  else if (keys !== undefined)
    for (const [i, shared] of redeemAll(heap, ticket).entries()) record[keys[i]] = shared;
  return plain;
}

/** A heap may be closed before its pool. Its shared objects are gone then, and nobody is there to catch an error. */
export function unlessClosed<R>(body: () => R): R | undefined {
  try {
    return body();
  } catch (error) {
    if ((error as { code?: string }).code !== 'ERR_HEAP_CLOSED') throw error;
    return undefined;
  }
}
