// Gives a finished bundle as an ES module and as CommonJS. Its top-level constants stay constants in both.
import { createHash } from 'node:crypto';
import { parse } from 'acorn';
import { transform } from 'esbuild';

/**
 * A program may load both forms: by `import` and by `require`, or once inside its own bundle. Whichever it loads first
 * then serves for both, so that there is one set of heaps, one error class and one registry of classes. The key has the
 * hash of the code, so two releases never mix.
 */
export function shareExports(code) {
  const { body } = parse(code, { ecmaVersion: 'latest', sourceType: 'module' });
  const { specifiers, start, end } = body.find(({ type }) => type === 'ExportNamedDeclaration');
  const list = (format) =>
    specifiers.map(({ exported, local }) => format(exported.name, local.name)).join(', ');
  const hash = createHash('sha256').update(code).digest('hex').slice(0, 16);
  return `${code.slice(0, start)}${code.slice(end)}
const $key = Symbol.for('slideheap ${hash}');
const $library = globalThis[$key] ?? Object.freeze({ ${list((name, local) => `${name}: ${local}`)} });
Reflect.defineProperty(globalThis, $key, { value: $library });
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
