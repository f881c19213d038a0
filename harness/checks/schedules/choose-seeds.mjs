// `npm run seeds`: chooses the few random schedules that `npm test` plays. Together they reach all that many more do.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { bundle, root } from '../../../scripts/bundle.mjs';

const TRIED = { raw: 1250, objects: 600 };

const folder = join(root, 'node_modules/.cache/seeds');
await bundle(folder, { team: 'harness/checks/schedules/team.ts' }, { outExtension: { '.js': '.mjs' } });
const { Team } = await import(pathToFileURL(join(folder, 'team.mjs')));
const team = new Team(join(root, 'dist/stress/schedule.js'));

/** The yield points and troubles that a schedule meets, and the places where a planned death could replace its own course. */
function reachOf({ counts, exposed = {}, collectorSteps = {} }) {
  const named = (prefix, tally) =>
    Object.keys(tally).flatMap((key) => (tally[key] > 0 ? [prefix + key] : []));
  const keepsCollector = !counts['collector killed'];
  return [
    ...named('', counts),
    ...(keepsCollector ? named('collector at ', collectorSteps) : []),
    ...(keepsCollector && !counts.killed ? named('player at ', exposed) : []),
  ];
}

/** Takes, again and again, the seed that adds the most. */
async function choose(level) {
  let reaches = [];
  for (let seed = 0; seed < TRIED[level]; seed++) reaches.push(reachOf(await team.play({ level, seed })));
  const chosen = [];
  while (reaches.some((reach) => reach.length > 0)) {
    const best = reaches.reduce((most, reach) => (reach.length > most.length ? reach : most));
    chosen.push(reaches.indexOf(best));
    reaches = reaches.map((reach) => reach.filter((label) => !best.includes(label)));
  }
  return `  "${level}": [${chosen.sort((a, b) => a - b).join(', ')}]`;
}

const lists = [await choose('raw'), await choose('objects')];
writeFileSync(join(root, 'harness/test/seeds.json'), `{\n${lists.join(',\n')}\n}\n`);
await team.dismiss();
