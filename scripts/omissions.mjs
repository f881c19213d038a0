// The steps that `slideheap explain --without` takes out. Only its own copy of the engine has these tests, so the library
// pays nothing for them. `find` must occur once in its file, or the build fails.
const isOut = (step) => `globalThis.isLeftOut(${step})`;
const collector = (file) => `packages/collector/src/${file}`;
const BARRIER = 'packages/mutator/src/barrier.ts';

/** The code `find` runs only while the step is in. */
function guarded(step, file, find) {
  return { file, find, put: `!${isOut(`'${step}'`)} && ${find}` };
}

/** The test `find` passes at once while the step is out. */
function waived(step, file, find) {
  return { file, find, put: `${isOut(`'${step}'`)} || ${find}` };
}

export const OMISSIONS = [
  guarded('snooping', BARRIER, 'answered & SNOOP && isReference(value)'),
  waived('second-look', BARRIER, 'isClean(Atomics.load(words, unit), birth)'),
  {
    file: collector('handshake.ts'),
    find: 'let waiting = this.members.all();',
    put: `let waiting = ${isOut("name + '-handshake'")} ? [] : this.members.all();`,
  },
  {
    file: collector('logs.ts'),
    find: 'if (words[unit] === entry) {',
    put: `if (words[unit] === entry || ${isOut("'consolidation'")}) {`,
  },
  guarded('logged-view', collector('view.ts'), 'entry > CLEAN) top = this.gatherEntry'),
  guarded('trial-deletion', collector('plans/cycles.ts'), 'searches.choosesTrial(full)'),
  guarded('requeueing', collector('trial-deletion.ts'), 'candidates.add(object);'),
];
