/** The operations that copy a whole value in or out, and those that make a value that has no plain form. */
import type { Mutator } from '@slideheap/mutator';
import type { Builder } from '../copy/copy-in.js';
import type { Exporter } from '../copy/copy-out.js';
import { decoded } from '../copy/decoding.js';
import type { Drafter } from '../copy/drafter.js';
import type { Limits } from '../copy/previews.js';
import type { Handle } from '../handles/handle.js';
import { type Address, NULL } from '../stored/values.js';
import type { Runner } from './runner.js';

export function createCopying(
  mutator: Mutator,
  { run, make, forUser }: Runner,
  draft: Drafter,
  build: Builder,
  copyOut: Exporter,
) {
  function copyInside(handle: Handle): unknown {
    return copyOut(handle.reference());
  }

  return {
    create(value: unknown): unknown {
      const drafted = draft(value);
      return typeof value === 'object' && value !== null
        ? decoded(make(() => forUser(build(drafted))))
        : value;
    },

    allocate: (allocate: (m: Mutator) => number): unknown =>
      make(() => forUser(allocate(mutator) as Address)),
    copyShared: (handle: Handle): unknown => decoded(run(copyInside, handle)),

    /** A plain value may hold shared ones, as the result of `filter` or a spread does. */
    copyPlain(value: object): unknown {
      const drafted = draft(value);
      return decoded(make(() => copyOut(build(drafted))));
    },

    /** What `util.inspect` shows in the place of a shared value. */
    preview(handle: Handle, limits: Limits): unknown {
      if (handle.owner.isClosed()) return '[shared object of a closed heap]';
      if (handle.address === NULL) return '[released shared object]';
      return decoded(run(() => copyOut(handle.reference(), limits)));
    },
  };
}
