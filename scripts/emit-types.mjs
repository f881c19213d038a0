import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative } from 'node:path';
import { root } from './bundle.mjs';

const PACKAGES = join(root, 'dist/types/packages');
const ENTRIES = { index: 'slideheap/src/index', piscina: 'slideheap/src/pool/index' };
const RELATIVE_IMPORT = /(?:from |import\()['"](\.[^'"]+)\.js['"]/g;
/** A heap is `AsyncDisposable`, whatever `lib` the user has chosen. */
const PREAMBLE = '/// <reference lib="esnext.disposable" />\n';

/** Imports of workspace packages become relative: users do not have those. */
function readDeclarations(file) {
  const toPackages = relative(dirname(file), PACKAGES).replaceAll('\\', '/');
  return readFileSync(file, 'utf8').replace(/@slideheap\/(\w+)/g, `${toPackages}/$1/src/index.js`);
}

/** Emits the declarations that the entry points reach, and no others. */
export function emitTypes() {
  const tsc = join(dirname(createRequire(import.meta.url).resolve('typescript/package.json')), 'bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.types.json'], { cwd: root, stdio: ['ignore', 2, 2] });
  const entries = Object.values(ENTRIES).map((entry) => join(PACKAGES, `${entry}.d.ts`));
  const reached = new Map(entries.map((file) => [file, PREAMBLE + readDeclarations(file)]));
  for (const [file, text] of reached) {
    for (const [, stem] of text.matchAll(RELATIVE_IMPORT)) {
      const imported = join(dirname(file), `${stem}.d.ts`);
      if (!reached.has(imported)) reached.set(imported, readDeclarations(imported));
    }
  }
  rmSync(PACKAGES, { recursive: true });
  for (const [file, text] of reached) {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
  }
  // The declarations are CommonJS, which an ES module can pass on. So `import` and `require` see one set of types.
  writeFileSync(join(PACKAGES, 'package.json'), '{ "type": "commonjs" }\n');
  for (const [name, entry] of Object.entries(ENTRIES))
    for (const ending of ['d.ts', 'd.cts'])
      writeFileSync(join(root, `dist/${name}.${ending}`), `export * from './types/packages/${entry}.js';\n`);
}
