// Biome follows an import only to a package that is declared, and pnpm refuses a circle among the declarations. So no
// circle of imports escapes both, as long as this holds.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';

const PACKAGES = join(import.meta.dirname, '../../packages');

test.each(readdirSync(PACKAGES))('the source of %s imports only the packages that it declares', (name) => {
  const source = join(PACKAGES, name, 'src');
  const { dependencies = {} } = JSON.parse(readFileSync(join(PACKAGES, name, 'package.json'), 'utf8'));
  const isStray = (file, target) => {
    if (target.startsWith('.')) return !join(source, dirname(file), target).startsWith(source);
    if (target.split('/')[0] === 'slideheap') return name !== 'slideheap';
    return target.startsWith('@slideheap/') && !(target.split('/', 2).join('/') in dependencies);
  };
  const files = readdirSync(source, { recursive: true }).filter((file) => file.endsWith('.ts'));
  const strays = files.flatMap((file) =>
    [...readFileSync(join(source, file), 'utf8').matchAll(/\b(?:from |import[ (])'([^']+)'/g)]
      .filter(([, target]) => isStray(file, target))
      .map(([, target]) => `${file}: ${target}`),
  );
  expect(files.length).toBeGreaterThan(0);
  expect(strays).toEqual([]);
});
