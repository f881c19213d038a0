// The mutants of what lets a heap last: the queue for memory, mixed blocks, a collector's recovery, and the ids in snapshots.
import { collector, mutant, mutator } from './mutant.mjs';

const PRESSURE = mutator('back-pressure.ts');
const SPACE = collector('space.ts');
const REBUILDER = collector('rebuilder.ts');
const IDENTITIES = collector('identities.ts');
const RECOVERY = collector('plans/recovery.ts');

export const LASTING_MUTANTS = [
  mutant('queue: nobody gives way', PRESSURE, '!== NOBODY && !this.isHeldUp()', '=== -2'),
  mutant('queue: the last comes first', 'packages/heap/src/queue.ts', '| 0) > 0', '| 0) < 0'),
  mutant(
    'queue: a thread gives up although another has gone ahead',
    PRESSURE,
    ' && attempts === ((before + 1) | 0)',
  ),
  mutant(
    'queue: a dead thread keeps its place',
    collector('members.ts'),
    'Atomics.exchange(this.heap.queue, member.slot, 0)',
    '0',
  ),
  mutant(
    'queue: cycles are compared as if they never wrapped',
    PRESSURE,
    '((Atomics.load(this.words, counter) - cycle) | 0) > 0',
    'Atomics.load(this.words, counter) > cycle',
  ),

  mutant(
    'gaps: a gap that is passed over keeps an old size',
    'packages/heap/src/gaps.ts',
    'writeSize(sizes, gap, 0);',
    ';',
  ),
  mutant('gaps: a spill is not written', SPACE, 'forEachSpill(object, size, this.writeSpill);'),
  mutant('gaps: a spill outlives its object', SPACE, 'this.cells.covers[block] = 0;'),
  mutant(
    'gaps: a thread goes on in a block that it has given up',
    'packages/heap/src/answer.ts',
    'words[record + GAP_CURSORS + range] = 0;',
    ';',
  ),
  mutant(
    'gaps: a block is opened although a thread has taken it',
    SPACE,
    'Atomics.compareExchange(heap.blockStates, block, state, (sizeClass << CLASS_SHIFT) | KEPT) !== state',
    'false',
  ),

  mutant('recovery: the log is kept', REBUILDER, 'logs.discardAll();'),
  mutant('recovery: dirty marks are kept', REBUILDER, 'words[unit] = this.mark;'),
  mutant(
    'recovery: colours are kept',
    REBUILDER,
    'heap.words[object + HEADER] &= TYPE_MASK | ACYCLIC | HAS_ID;',
  ),
  mutant('recovery: garbage keeps its references to freed objects', REBUILDER, 'words[at] = 0;', ';'),
  mutant(
    'recovery: a large object that was merged away comes back',
    REBUILDER,
    'if (isMergedAway)',
    'if (false)',
  ),
  mutant(
    'recovery: what runs on into other blocks is forgotten',
    REBUILDER,
    'cells.noteCover(object, size);',
  ),
  mutant(
    'recovery: blocks that the dead collector kept are not looked at',
    REBUILDER,
    'cells.touch(block);',
    '',
    {},
  ),
  mutant(
    'recovery: a thread that was held stays held',
    collector('members.ts'),
    'Atomics.compareExchange(words, state, SUSPENDED, IDLE)',
    'words[state]',
  ),
  mutant('recovery: a thread that was half removed stays', collector('members.ts'), '=== VACANT)', '=== -1)'),
  mutant('recovery: blocks that were handed back without a word stay unknown', SPACE, 'anew || '),
  mutant('recovery: anchors are not marked', RECOVERY, 'markAnchors(engine);'),
  mutant(
    'recovery: no stamp changes before it frees inside the stop',
    RECOVERY,
    'handshakes.announceAllStopped();',
    ';',
    { view: 'stop-the-world' },
  ),
  mutant(
    'recovery: the accounts are left as they were',
    collector('ledger.ts'),
    'accounts[FREED_BYTES] += liveBytesOf(accounts) - bytes;',
  ),

  mutant(
    'ids: a new object takes the id that its cell has',
    IDENTITIES,
    'words[object + HEADER] & HAS_ID && ',
  ),
  mutant('ids: an object is not told that it has one', IDENTITIES, 'words[object + HEADER] |= HAS_ID;'),
  mutant(
    'ids: an object is told that it has one before its entry is written',
    IDENTITIES,
    'table[entry] = ++words[LAST_OBJECT_ID];',
    "words[object + HEADER] |= HAS_ID; step('ids: entry written'); table[entry] = ++words[LAST_OBJECT_ID];",
  ),
  mutant('ids: a recovery forgets which objects have one', REBUILDER, ' | HAS_ID;', ';'),
  mutant(
    'ids: a successor ignores the table',
    collector('collector.ts'),
    'identities.inherit(idTable);',
    ';',
  ),
];
