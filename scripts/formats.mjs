// Gives a finished bundle as an ES module and as CommonJS. Its top-level constants stay constants in both.
import { createHash } from 'node:crypto';
import { parse } from 'acorn';
import { transform } from 'esbuild';

/**
 * A program may load both forms, by `import` and by `require`. The later one then gives the exports of the earlier, so
 * that there is one set of heaps, one error class and one registry of classes. The keys have the hash of the code, so two
 * releases never mix. A second copy of one form stays a library of its own, as any module's does.
 */
export function shareExports(code, form, otherForm) {
  const { body } = parse(code, { ecmaVersion: 'latest', sourceType: 'module' });
  const { specifiers, start, end } = body.find(({ type }) => type === 'ExportNamedDeclaration');
  const list = (format) =>
    specifiers.map(({ exported, local }) => format(exported.name, local.name)).join(', ');
  const hash = createHash('sha256').update(code).digest('hex').slice(0, 16);
  const key = (name) => `Symbol.for('slideheap ${hash} ${name}')`;
  return `${code.slice(0, start)}${code.slice(end)}
const $library = globalThis[${key(otherForm)}] ?? Object.freeze({ ${list((name, local) => `${name}: ${local}`)} });
Reflect.defineProperty(globalThis, ${key(form)}, { value: $library });
const { ${list((name) => `${name}: $$${name}`)} } = $library;
export { ${list((name) => `$$${name} as ${name}`)} };
`;
}

export async function toCommonJS(code) {
  const { code: body } = await transform(code, {
    format: 'cjs',
    platform: 'node',
    define: { 'import.meta.url': '$url' },
  });
  const url = body.includes('$url')
    ? "const $url = require('node:url').pathToFileURL(__filename).href;\n"
    : '';
  // esbuild's exports are getters, which cost a call at each use, and which a test cannot spy on.
  const values =
    "module.exports = Object.defineProperty({ ...module.exports }, '__esModule', { value: true });\n";
  return `'use strict';\n${url}${body}${values}`;
}
