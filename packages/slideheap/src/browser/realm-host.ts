/** What the objects level needs from a browser. */
import type { RealmHost } from '@slideheap/objects';
import { nextTurn } from '@slideheap/sync';

/** It has the name of the host in ../realm-host.ts, whose place it takes. */
export const NODE_HOST: RealmHost = {
  /** A page cannot ask for a collection, unless the browser was started with `--js-flags=--expose-gc`. */
  collectGarbage: (): void => void (globalThis as { gc?: () => void }).gc?.(),
  defer: (task: () => void): void => void nextTurn().then(task),
};
