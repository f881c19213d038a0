// Mutants of the birth stamps, and of the objects that are left uncounted.
import { collector, mutant, mutator } from './mutant.mjs';

const DEFAULT = { plan: 'age-oriented', view: 'sliding', cycles: 'trial-deletion' };
const BIRTHS = 'packages/heap/src/births.ts';

export const SHORTCUT_MUTANTS = [
  mutant('stamps: a later stamp is clean', BIRTHS, 'pointer > birth', 'pointer !== birth'),
  mutant(
    'stamps: the fast path takes an old stamp for dirty',
    mutator('barrier.ts'),
    'pointer <= 0 && pointer > this.birth',
    'pointer === 0',
  ),
  mutant(
    'stamps: a thread keeps its first stamp',
    mutator('thread.ts'),
    'this.birth = birthOf(this.words, request);',
  ),
  mutant(
    'stamps: nothing is cleared once they are used up',
    collector('plans/handover.ts'),
    'areStampsUsedUp(heap.words)',
    'false',
  ),
  mutant(
    'stamps: a new object is not snooped on the fast path',
    mutator('thread.ts'),
    'this.careful ? NEVER : this.polled',
    'this.polled',
  ),
  mutant('uncounted: a root is admitted', collector('tracer.ts'), 'recount && bySlots', 'recount', DEFAULT),
  mutant(
    'uncounted: a changed slot decrements',
    collector('updater.ts'),
    ' && !uncounted.has(before)',
    '',
    DEFAULT,
  ),
  mutant(
    'uncounted: the last set is kept',
    collector('uncounted.ts'),
    'if (this.isInUse) this.bits',
    'if (false) this.bits',
    DEFAULT,
  ),
  mutant(
    'uncounted: a full collection does not recount',
    collector('recount-policy.ts'),
    'if (full || isOver)',
    'if (isOver)',
    DEFAULT,
  ),
  mutant(
    'uncounted: garbage waits for ever',
    collector('recount-policy.ts'),
    'if (full || isOver)',
    'if (full)',
    DEFAULT,
  ),
];
