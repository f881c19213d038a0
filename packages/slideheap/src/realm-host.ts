/** What the objects level needs from Node. */
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import type { RealmHost } from '@slideheap/objects';

/** The flag belongs to the whole process, so another thread may put it back before this one has used it. */
const ATTEMPTS = 10;

const found: { collect?: () => void } = {};

/** V8 gives `gc` only to a context that is made while `--expose-gc` is set. */
function findCollector(): (() => void) | undefined {
  const read = (): (() => void) | undefined => runInNewContext('globalThis.gc');
  let collect = read();
  for (let attempt = 0; !collect && attempt < ATTEMPTS; attempt++) {
    setFlagsFromString('--expose-gc');
    collect = read();
    setFlagsFromString('--no-expose-gc');
  }
  return collect;
}

export const REALM_HOST: RealmHost = {
  collectGarbage(): void {
    found.collect ??= findCollector();
    found.collect?.();
  },
  defer: (task: () => void): void => void setImmediate(task),
};
