// Each mutant takes one step out of the engine. `find` must occur exactly once in the file, as it is bundled.
const mutator = (file) => `packages/mutator/src/${file}`;
const collector = (file) => `packages/collector/src/${file}`;

export const MUTANTS = [
  {
    name: 'no snooping',
    file: mutator('barrier.ts'),
    find: 'answered & SNOOP && isReference(value)',
    put: 'false',
  },
  {
    name: "no snooping of a new object's first stores",
    file: mutator('constructors.ts'),
    find: 'if (m.careful) {',
    put: 'if (false) {',
  },
  {
    name: 'no reinforcement',
    file: collector('plans/sliding-view.ts'),
    find: 'logs.reinforceDirtyMarks();',
    put: '',
    survives: 'An entry that its object does not point at is dropped. See docs/model.md.',
  },
  {
    name: 'no consolidation of duplicate entries',
    file: collector('logs.ts'),
    find: 'if (words[unit] === entry) {',
    put: 'if (true) {',
  },
  {
    name: 'no second look at the log pointer',
    file: mutator('barrier.ts'),
    find: 'if (Atomics.load(words, unit) !== CLEAN) return;',
    put: '',
  },
  {
    name: "a dirty object's live fields in place of its log",
    file: collector('view.ts'),
    find: 'if (entry !== CLEAN) this.readEntry(entry, count);',
    put: '',
  },
  {
    name: 'a candidate that was a root is forgotten',
    file: collector('trial-deletion.ts'),
    find: 'this.candidates.add(object);',
    put: '',
  },
  {
    name: 'no third handshake',
    file: collector('plans/sliding-view.ts'),
    find: "await handshakes.perform('third');",
    put: '',
  },
  {
    name: 'roots are not marked',
    file: 'packages/heap/src/answer.ts',
    find: 'if (request & MARK_ROOTS)',
    put: 'if (false)',
  },
  {
    name: 'an entry that lost a race is kept',
    file: collector('plans/sliding-view.ts'),
    find: 'logs.dropOrphans();',
    put: '',
  },
  {
    name: 'a dirty object is freed',
    file: collector('view.ts'),
    find: 'if (words[unit] !== CLEAN) return true;',
    put: '',
  },
  {
    name: 'a local object leaves the zero-count table',
    file: collector('reclaimer.ts'),
    find: 'else this.reachZero(object);\n      freed',
    put: 'else if (!this.view.isKnownLive(object)) this.reachZero(object);\n      freed',
  },
  {
    name: 'new objects are no candidates',
    file: collector('plans/reference-counting.ts'),
    find: 'reclaimer.nominateNewborn();',
    put: '',
  },
  {
    name: 'a freed object stays in its candidate buffer',
    file: collector('engine.ts'),
    find: 'candidates.dropFreed(space);',
    put: '',
  },
  {
    name: "a dead thread's open runs are lost",
    file: collector('members.ts'),
    find: 'closeRuns(this.heap, record);',
    put: '',
  },
];
