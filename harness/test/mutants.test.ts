import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { MUTANTS } from '../checks/mutants/mutants.mjs';

test('each mutant still fits exactly one place in the source', () => {
  const places = ({ file, find }) =>
    readFileSync(new URL(`../../${file}`, import.meta.url), 'utf8').split(find).length - 1;
  expect(MUTANTS.filter((mutant) => places(mutant) !== 1).map(({ name }) => name)).toEqual([]);
});
