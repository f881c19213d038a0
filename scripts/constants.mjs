// Two rewrites of a bundle, each of which lets V8 treat more of it as constant.
import { runInNewContext } from 'node:vm';
import { parse } from 'acorn';
import { transform } from 'esbuild';

function statementsOf(code) {
  return parse(code, { ecmaVersion: 'latest', sourceType: 'module' }).body;
}

/**
 * V8 loads and checks a top-level `var` or function at every use, and folds a `const`. Bundling turns each `const`
 * into a `var`. This turns them back, and makes each function a `const` too, at the top, where it was hoisted to.
 * A top-level `let` would be caught by the same net, so the result is parsed again, and one fails the build.
 */
export async function restoreConstants(code) {
  const body = statementsOf(code);
  const functions = [];
  let rest = '';
  for (const [i, { type, kind, id, start }] of body.entries()) {
    const text = code.slice(start, body[i + 1]?.start);
    if (type !== 'FunctionDeclaration') rest += kind === 'var' ? text.replace('var', 'const') : text;
    else
      functions.push(
        `const ${id.name} = ${code.slice(start, id.start)}${code.slice(id.end, body[i].end)};\n`,
      );
  }
  const restored = code.slice(0, body[0].start) + functions.join('') + rest;
  await transform(restored, { format: 'esm', logOverride: { 'assign-to-constant': 'error' } });
  return restored;
}

/** Tells arithmetic on number literals and on the names in `numbers`. */
function isArithmetic(node, numbers) {
  if (node?.type === 'Literal') return typeof node.value === 'number';
  if (node?.type === 'Identifier') return Object.hasOwn(numbers, node.name);
  if (node?.type === 'UnaryExpression') return isArithmetic(node.argument, numbers);
  return (
    node?.type === 'BinaryExpression' && [node.left, node.right].every((side) => isArithmetic(side, numbers))
  );
}

/**
 * Writes each top-level integer constant out where it is used. A name takes five times the bytecode of a small integer,
 * and V8 decides what to inline by the size of the bytecode. esbuild does this for only some of them.
 */
export async function writeOutIntegers(code) {
  const body = statementsOf(code);
  const exported = new Set(body.flatMap(({ specifiers = [] }) => specifiers.map(({ local }) => local.name)));
  const numbers = {};
  let rest = code.slice(0, body[0].start);
  for (const [i, { kind, declarations, start, end }] of body.entries()) {
    const kept = [];
    for (const { id, init, ...declarator } of kind === 'const' ? declarations : []) {
      const value =
        isArithmetic(init, numbers) && runInNewContext(code.slice(init.start, init.end), { ...numbers });
      if (Number.isInteger(value) && !Object.is(value, -0) && !exported.has(id.name))
        numbers[id.name] = value;
      else kept.push(code.slice(declarator.start, declarator.end));
    }
    if (kind !== 'const') rest += code.slice(start, end);
    else if (kept.length > 0) rest += `const ${kept.join(', ')};`;
    rest += code.slice(end, body[i + 1]?.start);
  }
  // esbuild replaces a name only where nothing declares it, so a local of the same name is safe.
  const define = Object.fromEntries(Object.entries(numbers).map(([name, value]) => [name, String(value)]));
  return (await transform(rest, { define })).code;
}
