// The mutants of transactions and of `heap.read`.
import { collector, mutant } from './mutant.mjs';

const objects = (file) => `packages/objects/src/${file}`;
const JOURNAL = objects('stored/journal.ts');
const UNDO = objects('stored/undo.ts');
const LOCKS = objects('stored/locks.ts');
const GATE = objects('operations/gate.ts');
const ISOLATION = objects('operations/isolation.ts');
const RUNNER = objects('operations/runner.ts');
const MEMBERS = collector('members.ts');

export const TRANSACTION_MUTANTS = [
  ['it does not keep its locks', LOCKS, 'journal.publish(at, KEPT);'],
  ['a plain writer takes its lock for that of a dead thread', LOCKS, 'throw BLOCKED;', 'return false;'],
  [
    "a struct's slot is written with no lock",
    objects('operations/raw-places.ts'),
    'fieldsLocked(object, setSlotLocked, place.at, buildFor(object, key, place, drafted));',
    `const value = buildFor(object, key, place, drafted);
    if (journal.isOpen) journal.noteSlot(object, place.at);
    cells.setAt(object, place.at, value);`,
  ],
  [
    'getOrInsert takes what one has set',
    objects('operations/entries.ts'),
    'read(handle, findLasting,',
    'read(handle, find,',
  ],
  ['an undo is not announced', UNDO, 'Atomics.add(words, DISTURBANCES, 1);'],
  ['a read from outside is not checked', RUNNER, 'if (!m.isUndisturbed()) return UNREAD;'],
  ['a read inside is not checked', RUNNER, 'if (holds()) return decodeOrHold', 'return decodeOrHold'],
  ['a copy is not checked', ISOLATION, 'if (!isSpoilt()) return result;', 'return result;'],
  ["a field's getter is not checked", objects('facades/field-code.ts'), ' && words[m.watched] === m.seen'],
  ['a try of heap.read begins in the middle of one', ISOLATION, 'if (count & 1) break;'],
  ['a reader does not share the gate', GATE, 'Atomics.store(words, record + IS_SHARING, 1);'],
  [
    'it looks for readers only before it has the gate',
    GATE,
    'const hasCompany = isShared();',
    'const hasCompany = false;',
  ],
  ['a dead reader goes on sharing the gate', MEMBERS, 'Atomics.store(words, record + IS_SHARING, 0);'],
  ['the journal ends with its thread', JOURNAL, 'anchors.takeChunk(TRANSACTION_ID)', 'anchors.takeChunk()'],
  ['nobody is told that its thread has died', MEMBERS, ' orphanJournal(words);', ';'],
  ['the next holder of the gate does not undo it', GATE, 'undo.finish(true);'],
  [
    'a number is written before the undo of a dead one',
    objects('operations/raw-places.ts'),
    'if (isolation.isPlain) holdsOutside();',
    'if (isolation.isPlain);',
  ],
  [
    'one that has taken effect is undone after a death',
    UNDO,
    'words[COMMITTED] === 0',
    'isOrphan || words[COMMITTED] === 0',
  ],
  [
    'an entry is taken out before it is undone',
    UNDO,
    'restore(anchors, entry);',
    'const kept = anchors.slice(entry, entry + 4); journal.pop(); step("undo: restored"); restore(kept, 0); continue;',
  ],
  ['a chunk that was never linked is left', UNDO, 'journal.shrink(isOrphan);', 'journal.shrink(false);'],
  [
    'a table is compacted under its entries',
    objects('stored/tables.ts'),
    'if (journal.mayRearrange()) compact(store);',
    'if (count > 0) compact(store);',
  ],
  [
    'a bucket is not noted',
    objects('stored/table-stores.ts'),
    'if (journal.isNoting === true) journal.noteWord(store, at);',
  ],
  [
    'a double is written over in its box',
    objects('stored/primitives.ts'),
    'cells.journal.isOpen === true ||',
  ],
].map(([name, ...change]) => ({ ...mutant(`transaction: ${name}`, ...change), level: 'objects' }));
