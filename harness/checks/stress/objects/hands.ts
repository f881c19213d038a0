/** The model of one thread's handles: which its program holds, which must be `===`, and which a scope will release. */
import { anchoredBy, HEADER, type HeapMemory, hasBit } from '@slideheap/heap';
import { handleOf } from './host.js';

/** The facades that the program first met in a scope. It cannot be sure that the scope owns one whose object had an anchor before. */
interface Scope {
  readonly met: Map<object, { readonly isSure: boolean }>;
  readonly anchoredBefore: Set<number>;
}

export class Hands {
  /** The program's variables, by their tokens. */
  readonly held = new Map<string, object>();
  /** The raw references from this turn's `wrap` and `unwrap`, by their tokens. The program does not hold their facades. */
  readonly raw = new Map<string, { readonly facade: object; readonly address: number }>();
  /** Facades that the program keeps, but never uses. They are too many to tell the referee of. */
  readonly bystanders = new Set<object>();
  /** The program's native views, each with the address of the bytes that it shows. */
  readonly views = new Map<Uint8Array, number>();
  /** The facades that the call in progress is using. */
  private passing: object[] = [];
  /** The facades that a scope is releasing. The program looks at them once more, but not at their objects. */
  private ending: object[] = [];
  /** The program has dropped some of these, but they are promised to last until the event loop turns. */
  private readonly promised = new Map<string, object>();
  private readonly tokens = new WeakMap<object, string>();
  private readonly scopes: Scope[] = [];

  constructor(
    private readonly heap: HeapMemory,
    private readonly threadId: number,
    /** Tells the referee which objects must stay alive. */
    private readonly announce: (addresses: number[]) => void,
  ) {}

  /** All that keeps a handle alive from the program's side. */
  facades(): object[] {
    return [...this.held.values(), ...this.bystanders, ...this.views.keys(), ...this.passing, ...this.ending];
  }

  /** Holds a facade until `endCall`. No yield point may come between getting it and this. */
  pass<T extends object>(facade: T): T {
    const { address } = handleOf(facade);
    if (address === 0) throw new Error('a call gave a handle that is released');
    if (hasBit(this.heap.freed, address) || this.heap.words[address + HEADER] === 0)
      throw new Error(`a call gave the object at ${address}, which is freed`);
    this.passing.push(facade);
    this.publish();
    return facade;
  }

  endCall(): void {
    this.passing = [];
    this.publish();
  }

  /** Checks that the object with this token has one facade, and puts that in a variable. */
  take(token: string, facade: object): void {
    const earlier = this.held.get(token) ?? this.raw.get(token)?.facade ?? this.promised.get(token) ?? facade;
    if (earlier !== facade) throw new Error(`${token} was read twice, and is not === to itself`);
    const known = this.tokens.get(facade);
    if (known !== undefined && known !== token)
      throw new Error(`${token} was read with the handle of ${known}`);
    const scope = this.scopes.at(-1);
    if (known === undefined)
      scope?.met.set(facade, { isSure: !scope.anchoredBefore.has(handleOf(facade).address) });
    this.tokens.set(facade, token);
    this.promised.set(token, facade);
    this.held.set(token, facade);
    this.publish();
  }

  /** Lets go of a variable, and leaves its handle to JavaScript's collector. */
  drop(token: string): void {
    this.held.delete(token);
    this.publish();
  }

  pin(token: string, facade: object, address: number): void {
    this.raw.set(token, { facade, address });
    this.publish();
  }

  /** Call it before a handle is released. */
  forget(facade: object): void {
    const token = this.tokens.get(facade) as string;
    this.tokens.delete(facade);
    this.keep(facade);
    if (this.held.get(token) === facade) this.held.delete(token);
    if (this.promised.get(token) === facade) this.promised.delete(token);
    if (this.raw.get(token)?.facade === facade) this.raw.delete(token);
    this.publish();
  }

  keep(facade: object): void {
    for (const { met } of this.scopes) met.delete(facade);
  }

  /** The thread lets go of its dead handles in the middle of a job. Those of `spared` must last all the same. */
  onRelease(spared: readonly string[]): void {
    for (const token of this.promised.keys()) if (!spared.includes(token)) this.promised.delete(token);
  }

  /** Call it before the event loop turns. */
  endTurn(): void {
    this.promised.clear();
    this.raw.clear();
    this.publish();
  }

  openScope(): void {
    this.scopes.push({ met: new Map(), anchoredBefore: new Set(anchoredBy(this.heap, this.threadId)) });
  }

  /** Call it before a scope ends with `result`, and call what it returns afterwards. */
  closeScope(result: object | undefined): () => void {
    const { met } = this.scopes.pop() as Scope;
    const doomed = [...this.held].filter(([, facade]) => facade !== result && met.get(facade)?.isSure);
    for (const [facade, sureness] of met) {
      if (facade !== result) this.forget(facade);
      // A result that was sure to be new in this scope was made within the one around it too.
      else this.scopes.at(-1)?.met.set(facade, sureness);
    }
    this.ending = doomed.map(([, facade]) => facade);
    return () => {
      this.ending = [];
      for (const [token, facade] of doomed)
        if (handleOf(facade).address !== 0) throw new Error(`the handle of ${token} has outlived its scope`);
      for (const [token, facade] of this.held)
        if (handleOf(facade).address === 0)
          throw new Error(`a scope has released ${token}, which it did not own`);
    };
  }

  /** Throws unless the thread's anchors are just those of its variables. */
  checkAnchors(): void {
    const left = [...this.held.values(), ...this.bystanders].map((facade) => handleOf(facade).address);
    left.push(...this.views.values());
    for (const address of anchoredBy(this.heap, this.threadId).reverse()) {
      const at = left.lastIndexOf(address);
      if (at < 0) throw new Error(`the object at ${address} has an anchor that no handle in use needs`);
      left.splice(at, 1);
    }
    if (left.length > 0) throw new Error(`the object at ${left[0]} has a handle in use, and no anchor`);
  }

  private publish(): void {
    const handles = [...this.held.values(), ...this.passing].map((facade) => handleOf(facade).address);
    handles.push(...this.views.values());
    this.announce(
      [...handles, ...[...this.raw.values()].map(({ address }) => address)].filter((address) => address > 0),
    );
  }
}
