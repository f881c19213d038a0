/**
 * Checks the Spin model. docs/model.md describes it.
 *
 *     node harness/checks/model/check.mjs                    every search
 *     node harness/checks/model/check.mjs NAME…              only these
 *     node harness/checks/model/check.mjs --trail NAME…      and print a short counter-example for each, step by step
 */
import { parseArgs } from 'node:util';
import { SEARCHES } from './searches.mjs';
import { SAFE, search } from './spin.mjs';

function select(names) {
  if (names.length === 0) return SEARCHES;
  return names.map((name) => {
    const found = SEARCHES.find((each) => each.name === name);
    if (found) return found;
    throw new Error(
      `no search is named ${name}. Choose from: ${SEARCHES.map((each) => each.name).join(' ')}`,
    );
  });
}

function printRow(name, states, megabytes, seconds, outcome) {
  console.log(name.padEnd(26), states.padStart(11), megabytes.padStart(6), seconds.padStart(8), '', outcome);
}

function secondsSince(start) {
  return ((performance.now() - start) / 1000).toFixed(1);
}

function check(chosen, trail) {
  const start = performance.now();
  const result = search(chosen, { shortest: trail && chosen.expected !== SAFE });
  const passed = result.outcome === chosen.expected;
  const outcome = passed
    ? `ok: ${result.outcome}`
    : `FAILED: ${result.outcome} (expected: ${chosen.expected})`;
  const states = result.states.toLocaleString('en-US');
  printRow(chosen.name, states, result.megabytes.toFixed(0), secondsSince(start), outcome);
  if (trail || !passed) for (const line of result.story) console.log(`    ${line}`);
  return passed;
}

function main() {
  const { values, positionals } = parseArgs({
    options: { trail: { type: 'boolean' } },
    allowPositionals: true,
  });
  const searches = select(positionals);
  const start = performance.now();
  printRow('search', 'states', 'MB', 'seconds', 'outcome');
  const passes = searches.filter((each) => check(each, values.trail)).length;
  console.log(`\n${passes} of ${searches.length} searches ended as expected, in ${secondsSince(start)} s`);
  return passes === searches.length ? 0 : 1;
}

try {
  process.exitCode = main();
} catch (error) {
  console.error(`check.mjs: ${error.message}`);
  process.exitCode = 2;
}
