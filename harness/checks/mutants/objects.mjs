// The mutants of the objects level. Its directed cases try to catch each, and then its random schedules.
import { mutant } from './mutant.mjs';

const objects = (file) => `packages/objects/src/${file}`;
const ANCHORS = 'packages/mutator/src/anchors.ts';
const INSTANTS = objects('copy/instants.ts');
const COMPACTION = objects('stored/table-compaction.ts');
const LINKS = objects('handles/links.ts');
const REAPER = objects('handles/reaper.ts');
const WAITING = objects('operations/waiting.ts');
const CLAIMS = objects('operations/claims.ts');
const CONDITIONS = objects('operations/conditions.ts');
const ROOM = 'packages/mutator/src/room.ts';
const MEMBERS = 'packages/collector/src/members.ts';

export const OBJECTS_MUTANTS = [
  // Anchors, and reads from outside the heap.
  mutant(
    'anchors are not marked on a sliding view',
    'packages/collector/src/plans/sliding-view.ts',
    'markAnchors(engine);',
  ),
  mutant(
    'anchors are not marked in a snapshot',
    'packages/collector/src/plans/views.ts',
    'markAnchors(engine);',
  ),
  mutant('a new anchor is not snooped', ANCHORS, 'm.markIfSnooping(object);'),
  mutant('a snooping thread anchors an object that it read outside', ANCHORS, '(SNOOP | STOP)', 'STOP'),
  mutant('a stopped thread anchors an object that it read outside', ANCHORS, '(SNOOP | STOP)', 'SNOOP'),
  mutant('a handle is made from outside, whatever handshakes have passed', ANCHORS, ' && m.hasStamp(stamp)'),
  mutant(
    'a primitive is accepted from outside without a look at the stamp',
    objects('operations/runner.ts'),
    'm.hasStamp(stamp) ? value : UNREAD',
    'value',
  ),
  mutant(
    'a known handle is accepted from outside without a look at the stamp',
    objects('handles/handles.ts'),
    'm.hasStamp(stamp) ? known : undefined',
    'known',
  ),
  mutant(
    'a chunk of anchors is taken without a swap',
    ANCHORS,
    'if (Atomics.compareExchange(anchorOwners, chunk, 0, owner) !== 0) continue;',
    'anchorOwners[chunk] = owner;',
  ),
  mutant(
    "a dead thread's chunks stay its own",
    MEMBERS,
    'owner === member.id && freeAnchorChunk(this.heap, first)',
    '{}',
  ),
  mutant(
    'a thread clears an anchor after it has detached',
    ANCHORS,
    'if (m.detached === false) write(at, 0);',
    'write(at, 0);',
  ),

  // Native views, and getOrInsert.
  mutant(
    "a view relies on the user's own handle",
    objects('operations/views.ts'),
    'Object.defineProperty(buffer, VIEWED, { value: holder });',
    'Object.defineProperty(buffer, VIEWED, { value: handle });',
  ),
  mutant("a view's handle stays held after its turn", objects('operations/views.ts'), 'keep(holder);'),
  mutant(
    'a view does not hold its handle',
    objects('operations/views.ts'),
    'VIEWED, { value: holder }',
    'VIEWED, { value: { ...holder } }',
  ),
  mutant(
    'getOrInsert stores its value without looking again',
    objects('operations/entries.ts'),
    'replaces ? ABSENT : find(table, sought)',
    'ABSENT',
  ),
  mutant(
    'getOrInsert looks again without the lock',
    objects('operations/entries.ts'),
    'const winner = locked(table, () => {',
    'const winner = ((_, body) => body())(table, () => {',
  ),

  // The index, the pages and their batches.
  mutant(
    "a freed handle's index entry stays",
    objects('handles/pages.ts'),
    'index.delete(objectAt(page.first + position) as Address, page.anchorAt(position));',
  ),
  mutant(
    'an index entry is cleared though it names another anchor',
    objects('handles/address-index.ts'),
    ' || table[at + 1] !== number',
  ),
  mutant(
    "a freed handle's anchor stays",
    objects('handles/pages.ts'),
    'releaseAnchor(page.first + position);',
  ),
  mutant(
    'a dead batch is replaced before its anchors are freed',
    objects('handles/pages.ts'),
    'freeDead(page);\n    heldPages.add(page);',
    'heldPages.add(page);',
  ),
  mutant(
    'a surviving batch is never split',
    objects('handles/pages.ts'),
    'page.weakSince < collections',
    'false',
  ),
  mutant(
    'a split handle gets no weak reference',
    objects('handles/pages.ts'),
    'page.singles[position] = new engine.WeakRef(handle);',
  ),
  mutant(
    'a sweep takes the singles for dead',
    objects('handles/pages.ts'),
    'page.singles?.[position]?.deref() === undefined',
    'true',
  ),
  mutant(
    'a sweep takes the handles of a live batch for dead',
    objects('handles/pages.ts'),
    ' || batch?.[position] !== undefined',
  ),
  mutant(
    'a page that is given back stays on offer',
    objects('handles/pages.ts'),
    'roomy.delete(page);\n    pages[page.number] = undefined;',
    'pages[page.number] = undefined;',
  ),
  mutant(
    'a sweep goes on into new pages, and misses old ones',
    objects('handles/sweeper.ts'),
    '% sweep.pageCount',
    '% pages.pageCount()',
  ),
  mutant("a turn's end weakens nothing", REAPER, 'sweeper.weaken();\n    attempt', 'attempt'),

  // Letting go in the middle of a job.
  mutant(
    'the reaper does not end the job',
    objects('handles/sweeper.ts'),
    'host.endJob?.();\n    m.pressure',
    'm.pressure',
  ),
  mutant(
    'the reaper does not collect again after it has split',
    REAPER,
    "occasion === 'request' ? 0 : before / 4",
    'Infinity',
  ),
  mutant('the handles of garbage stay held', objects('handles/reach.ts'), 'pages.loosen(unreached);'),
  mutant('a loosened single stays held', objects('handles/pages.ts'), 'batch === turn);', 'true);'),
  mutant(
    'handles are not linked as their objects are',
    objects('handles/reach.ts'),
    'links.set(standFor(anchor), list);',
    ';',
  ),
  mutant(
    'the roots are taken to reach nothing',
    objects('handles/reach.ts'),
    'if (root > 0) meet(root, FROM_ROOTS);',
    ';',
  ),

  // Loans.
  mutant('a loan is borrowed after its end', objects('operations/loans.ts'), 'if (isLent) return', 'return'),
  mutant('a loan that has ended keeps its anchor', objects('operations/loans.ts'), 'anchors.release(at);'),

  // Waits.
  mutant('nobody stakes a claim', WAITING, 'claims.stake(at, waiter, late);', ';'),
  mutant('a claim outlasts its wait', WAITING, 'else claims.withdraw(at, waiter);'),
  mutant('a new call passes a claim by', WAITING, ' && !claims.isStaked(handle.use() + claim)'),
  mutant("a new call passes its thread's queue by", WAITING, '!hasQueue(handle, claim) && '),
  mutant(
    "a blocking send passes its thread's queue by",
    objects('operations/channels.ts'),
    'timeoutMs, true)',
    'timeoutMs)',
  ),
  mutant(
    'an abort leaves a wait in its queue',
    WAITING,
    'for (const waiter of waiters) fail(waiter, waiter.signal?.reason);',
    "for (const waiter of waiters) Object.assign(waiter, { signal: undefined }).reject('aborted');",
  ),
  mutant('the timer has no queue try again', WAITING, 'serve(queue);\n        left--;', 'left--;'),
  mutant('a claim never lapses', CLAIMS, 'left > 0 && left <= 2 * MOST_LEASE_MS', 'true'),
  mutant('a claim is never firm', CLAIMS, ' || until & FIRM) return', ') return'),
  mutant(
    'a receiver leaves nothing for a claim',
    objects('operations/channels.ts'),
    '(isClosed(handle) ? 0 : spared)',
    '0',
  ),
  mutant(
    'a notification ends every wait',
    CONDITIONS,
    'if (takeTurns) lastUsed.set(handle, (last + 1) | 0);',
  ),
  mutant(
    'a notification for all ends one wait',
    CONDITIONS,
    'if (isForAll) Atomics.add(words, condition + BROADCASTS, 1);',
  ),
  mutant(
    'a condition is read after the release',
    CONDITIONS,
    "step('condition: released');",
    "step('condition: released');\n    if (!takeTurns && load(EVENTS) !== seen) return { handle, word: EVENTS, claim: undefined, attempt: () => load(EVENTS) };",
  ),

  // Scopes and pins.
  mutant(
    "a scope's end releases nothing",
    objects('handles/scopes.ts'),
    'if (size > starts[outer]) survivor',
    'if (false) survivor',
  ),
  mutant(
    "a scope's end releases the handles of the scope around it",
    objects('handles/scopes.ts'),
    'outer === 0 ? 0 : size',
    '0',
  ),
  mutant(
    "a scope's end releases its result",
    objects('handles/scopes.ts'),
    'handle.facade !== result',
    'true',
  ),
  mutant(
    "a scope's result does not pass to the scope around it",
    objects('handles/scopes.ts'),
    'if (survivor !== undefined) add(survivor);',
  ),
  mutant(
    "a scope's end releases whatever has the anchors that it once had",
    objects('handles/scopes.ts'),
    '=== entry + 1',
    '!== 0',
  ),
  mutant(
    'keep leaves a handle in its scope',
    objects('handles/scopes.ts'),
    'pageOf(anchor).places[positionOf(anchor)] = UNSCOPED;',
  ),
  mutant('wrap pins nothing', objects('level.ts'), 'if (handle !== undefined) handles.pin(handle);'),
  mutant('unwrap pins nothing', objects('level.ts'), 'this.#open().handles.pin(handle);'),
  mutant('a pin outlasts its turn', objects('handles/handles.ts'), 'if (pinned.size > 0) pinned.clear();'),

  // Copies and shapes.
  mutant(
    'a copy does not anchor the objects that it meets',
    objects('copy/copy-out.ts'),
    'copies.add(object, copy);',
  ),
  mutant(
    "a copy's anchors stay",
    objects('handles/holds.ts'),
    'anchors.release(chunks[0] + this.count - 1);',
    ';',
  ),
  mutant(
    "instant: a lock's word does not count",
    objects('stored/locks.ts'),
    'locks, nextCount(seen))',
    'locks, 0)',
  ),
  mutant('instant: a read begins under a writer', INSTANTS, 'if (isFree(seen)) {', '{'),
  mutant('instant: an entry is used unchecked', INSTANTS, '        if (load(lock) !== seen) return false;\n'),
  mutant(
    'instant: a value is used unchecked after its key',
    INSTANTS,
    'key !== stored && load(lock) !== seen',
    'false',
  ),
  mutant(
    'instant: a first try always counts',
    INSTANTS,
    'if (load(lock) === seen) return size;',
    'return size;',
  ),
  mutant('instant: a second try anchors nothing', INSTANTS, 'if (isAddress(value)) holds.add(value);'),
  mutant("instant: a second try's anchors stay", INSTANTS, 'holds.end();'),
  mutant(
    "instant: a shape's copier reads unchecked",
    objects('copy/copy-out.ts'),
    'load(lock) === seen ? copyOf',
    'true ? copyOf',
  ),
  mutant(
    "instant: a shape's copier has no second try",
    objects('copy/copy-out.ts'),
    'if (load(lock) !== seen)\n',
    'if (false)\n',
  ),
  mutant(
    'instant: a short list has no second try',
    objects('copy/copy-out.ts'),
    'if (load(lock) !== seen) {',
    'if (false) {',
  ),
  mutant(
    'a sort writes over what has changed',
    objects('operations/sorting.ts'),
    'isUnchanged ? sorted',
    'true ? sorted',
  ),
  mutant("a sort's anchors stay", objects('operations/sorting.ts'), 'holds.end();'),
  mutant(
    "a shape's cell is used after a handshake",
    objects('stored/shapes.ts'),
    'shape.stamp !== m.stamp() || ',
  ),

  // Tickets.
  mutant(
    'a ticket stays after it is redeemed',
    objects('operations/tickets.ts'),
    'tables.remove(TICKETS_OBJECT, ticket, hash);',
  ),
  mutant(
    'a ticket is redeemed without the lock',
    objects('operations/tickets.ts'),
    'locked(TICKETS_OBJECT, () => {',
    '((body) => body())(() => {',
  ),
  mutant(
    'two threads issue the same tickets',
    objects('operations/tickets.ts'),
    'let issued = 0;',
    'let issued = 0; threadId = 0;',
  ),

  // Atomic steps.
  mutant(
    'a writer does not wait for the lock',
    objects('stored/locks.ts'),
    "seen = wait(at);\n      step('object: locked');",
    "seen = 0;\n      step('object: locked');",
  ),
  mutant(
    "a list's version stays as a change begins",
    objects('stored/list-changes.ts'),
    'if (isAddress(head)) nextVersion(head);',
  ),
  mutant(
    "a list's version stays as its end is vacated",
    objects('stored/list-changes.ts'),
    'nextVersion(head);\n      vacate(',
    'vacate(',
  ),
  mutant(
    "a list's version stays as a patch is dropped",
    objects('stored/list-changes.ts'),
    'nextVersion(store);\n    setHead(',
    'setHead(',
  ),
  mutant(
    "the reader of an element does not look at the list's head again",
    objects('stored/lists.ts'),
    'load(list + HEAD) === head && load(head + VERSION) === version',
    'load(head + VERSION) === version',
  ),
  mutant(
    "the reader of an element looks at the list's version before its head",
    objects('stored/lists.ts'),
    'load(list + HEAD) === head && load(head + VERSION) === version',
    'load(head + VERSION) === version && load(list + HEAD) === head',
  ),
  mutant(
    "the reader of a run does not look at the list's head again",
    objects('stored/lists.ts'),
    'headOf(list) === head && ',
  ),
  mutant(
    "the reader of a run looks at the list's version before its head",
    objects('stored/lists.ts'),
    'headOf(list) === head && versionOf(head) === version',
    'versionOf(head) === version && headOf(list) === head',
  ),
  mutant(
    "a reader passes over a patch's items",
    objects('stored/lists.ts'),
    'return isPatched\n',
    'return false\n',
  ),
  mutant(
    "a dead writer's patch is not finished",
    objects('stored/list-changes.ts'),
    'if (lists.isPatch(head)) head = applyPatch(list, head as Address);',
  ),
  mutant(
    'a reader accepts an inline slot that is vacated',
    objects('stored/records.ts'),
    'value !== VACATED || headOf(object) === head',
    'true',
  ),
  mutant(
    "a Map's size leaves out a deletion in progress",
    objects('stored/tables.ts'),
    ' - (isGone ? 1 : 0)',
  ),

  // The room alarm.
  mutant('a full heap raises no alarm', ROOM, 'of alarm(HEARING_MS))', 'of [])'),
  mutant('nobody waits for the answers to an alarm', ROOM, 'yield answers;', 'break;'),
  mutant(
    'a thread does not say that it has handles',
    objects('handles/pages.ts'),
    'if (count === 0) onAny(true);',
  ),
  mutant('a busy thread does not hear the alarm', REAPER, 'm.room.hear();\n    //', '//'),
  mutant('a blocked thread does not hear the alarm', objects('operations/waiting.ts'), 'attend();'),
  mutant('an idle thread does not hear the alarm', REAPER, 'm.room.hear();\n        thread', 'thread'),
  mutant(
    'nobody gives way to the thread that makes room',
    objects('operations/runner.ts'),
    'room.giveWay();',
    ';',
  ),
  mutant(
    'a thread that was deaf once stays so',
    ROOM,
    'HAS_HANDLES | RELEASING',
    'HAS_HANDLES | RELEASING | DEAF',
  ),
  mutant('a deaf thread is waited for at every alarm', ROOM, 'UNHEARD | DEAF', 'UNHEARD'),
  mutant("a dead thread's room lock is waited for", ROOM, 'party.isAlive(maker)', 'true'),
  mutant("a dead thread's answer is waited for", MEMBERS, 'Atomics.store(words, record + ALARM, 0);'),

  // Constants, doubles in place, and fields.
  mutant(
    'a constant is unpacked from outside without a look at the stamp',
    objects('copy/constants.ts'),
    ' && m.hasStamp(stamp)',
  ),
  mutant(
    'a packed cell is not rooted while it gets its shapes',
    objects('stored/packed-cells.ts'),
    'cells.root(cell);',
    'cells.root(NULL);',
  ),
  mutant('a constant is known by its address', objects('stored/packed-cells.ts'), '++lastSerial', '1'),
  mutant('the second try of a copy reads a box that has been overwritten', INSTANTS, ', numbers[i]'),
  mutant(
    'an update of a number is not tried again',
    objects('stored/cells.ts'),
    'if (found === seen) return;',
    'return;',
  ),
  mutant(
    'an update of a slot takes no lock',
    objects('operations/raw-places.ts'),
    'fieldsLocked(object, () => {',
    '(journal.isOpen ? fieldsLocked : (_, body) => body())(object, () => {',
  ),
  mutant('a released struct remembers its address', LINKS, 'handle.memory?.forgetAddress(handle.facade);'),
  mutant(
    'a link is followed without a look at its slot',
    objects('facades/field-code.ts'),
    '=== this.#slot',
    '>= 0 && 0 !== this.#slot',
  ),
  mutant('a link outlasts the release of its target', LINKS, 'targets.has(handle)', 'false'),
  mutant('the targets of forgotten links do not last the turn', LINKS, 'pages.hold(anchor);', ';'),
  mutant('links are kept at an alarm', REAPER, 'links.forget(true);'),

  // Values in pieces and pages.
  mutant(
    'pieces: a wider table takes over a deletion that is half done',
    objects('stored/tables.ts'),
    'settleDeletion(store);\n    if (count',
    'if (count',
  ),
  mutant(
    'pieces: a read of a list in pages is not checked',
    objects('stored/lists.ts'),
    'isUnchanged(list, head, before)',
    'true',
  ),
  mutant(
    'pieces: the first piece of a string is not rooted',
    objects('stored/pieces.ts'),
    'cells.root(piece)',
    'cells.root(NULL) || piece',
  ),
  mutant(
    'pieces: a new row is not rooted',
    objects('stored/lists.ts'),
    'cells.root(pages.create())',
    'cells.root(NULL) || pages.create()',
  ),
  mutant(
    'pieces: a table in pages is not rooted while it gets them',
    objects('stored/table-stores.ts'),
    'root(withIndex(capacity, 0, BUCKET_ROW + 1))',
    'root(NULL) || withIndex(capacity, 0, BUCKET_ROW + 1)',
  ),
  mutant(
    'pieces: a wider table forgets its deletions',
    objects('stored/table-stores.ts'),
    '[USED, DELETED, FIRST]',
    '[USED, FIRST]',
  ),
  mutant(
    'compaction: readers are not told',
    COMPACTION,
    'words[index + MOVES] | 1',
    'words[index + MOVES] + 2',
  ),
  mutant('compaction: a read counts though entries have moved', COMPACTION, ' && movesOf(store) === moves'),
  mutant('compaction: a read of an older store counts', COMPACTION, ' && headOf(table) === store;', ';'),
  mutant('compaction: a read in its middle counts', COMPACTION, '(moves & 1) === 0 && '),
  mutant("compaction: a dead writer's entry stays twice", COMPACTION, ' && key !== lastKey'),
  mutant(
    'compaction: the next writer does not finish it',
    objects('stored/tables.ts'),
    'return store;\n    awaitCompaction(table, store);',
    'return store;',
  ),
  mutant(
    'compaction: a copy does not wait for it',
    objects('stored/containers.ts'),
    '(tables.movesOf(store) & 1) === 1',
    'false',
  ),
  mutant(
    'compaction: an iterator outside does not notice it',
    objects('operations/entries.ts'),
    ' || !tables.isUnmoved(table, store, moves)',
  ),
  mutant(
    'compaction: an iterator inside does not notice it',
    objects('operations/entries.ts'),
    'if (!tables.isUnmoved(table, store, moves)) tables',
    'if (false) tables',
  ),
].map((each) => ({ ...each, level: 'objects' }));
