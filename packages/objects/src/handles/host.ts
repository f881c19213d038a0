/** Takes the place of JavaScript's collector in the seeded schedules, where a handle must die at the same step in each run. */
export interface StandIn {
  readonly WeakRef: WeakRefConstructor;
  readonly FinalizationRegistry: FinalizationRegistryConstructor;
  /** Takes the place of `FEW_HANDLES`, so that a short program has batches too. */
  readonly fewHandles: number;
  /** Puts strings, long arrays and tables in pieces, as a heap without large gaps would. */
  readonly alwaysInPieces: boolean;
  /** It is given a function that lists the handles and the batches that the level holds strongly, and one for what they keep. */
  watch(listHeld: () => object[], links: () => WeakMap<object, object[]> | undefined): void;
}

/** What the objects level needs from JavaScript's engine and its event loop. */
export interface LevelHost {
  /** Calls `task` in a later turn of the event loop, if there is one. */
  defer(task: () => void): void;
  /** Like `defer`, but it may let a few short turns pass if that is cheaper. */
  afterTurn?: (task: () => void) => void;
  /** Waits a while if JavaScript's heap is so full that any work would set off its next collection. */
  rest?: () => Promise<void> | undefined;
  /** Runs `body` outside the caller's asynchronous context, which long-lived work would otherwise keep in memory. */
  detach<R>(body: () => R): R;
  /** Keeps the event loop from ending, until the function that it returns is called. */
  keepAlive(): () => void;
  /** Runs JavaScript's own collector, and blocks until it is done. */
  collectNow(): void;
  /** Collects only the young generation. A browser cannot. */
  collectYoung?: () => void;
  /** Has it run as gently as it can. `book` is told of each time that this holds the thread, by `performance.now`. */
  collectSoon(book: (start: number, ms: number) => void): Promise<void>;
  /**
   * Ends the hold that the engine has on the targets of weak references until the running job is over. A browser
   * cannot, and so has none.
   */
  endJob?: () => void;
  /** The bytes in use in JavaScript's own heap, and the most that it may keep. */
  memory(): { readonly used: number; readonly limit: number };
  /** Is called before the user gets a shared Buffer, to make the host's streams take one. */
  prepareStreams?: () => void;
  readonly standIn?: StandIn;
}
