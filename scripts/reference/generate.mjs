// Writes docs/reference from the comments in the built declarations. With --check, it fails if those files are stale.
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { Application, Converter } from 'typedoc';
import { BriefTheme } from './theme.mjs';

const here = fileURLToPath(new URL('.', import.meta.url));
const REFERENCE = join(here, '../../docs/reference');
/** TypeDoc names a module after its file, and users know it by its import. */
const MODULE_NAMES = { index: 'slideheap', pool: 'slideheap/piscina' };
/** These members only keep types apart for the type checker, and do not exist at run time. */
const BRANDS = ['[brand]', '[carries]'];

/** Tells whether every public name has a comment. TypeDoc prints those that lack one. */
async function generate(out) {
  const app = await Application.bootstrapWithPlugins({ options: join(here, 'typedoc.json'), out });
  app.renderer.defineTheme('brief', BriefTheme);
  app.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
    for (const module of project.children) module.name = MODULE_NAMES[module.name] ?? module.name;
    for (const member of Object.values(project.reflections))
      if (BRANDS.includes(member.name)) project.removeReflection(member);
  });
  const project = await app.convert();
  if (!project) return false;
  app.validate(project);
  await app.generateOutputs(project);
  return !app.logger.hasErrors() && !app.logger.hasWarnings();
}

function contentsOf(folder) {
  const names = existsSync(folder) ? readdirSync(folder).sort() : [];
  return JSON.stringify(names.map((name) => [name, readFileSync(join(folder, name), 'utf8')]));
}

function fail(message) {
  console.error(message);
  process.exitCode = 1;
}

const { check } = parseArgs({ options: { check: { type: 'boolean' } } }).values;
const fresh = mkdtempSync(join(tmpdir(), 'slideheap-reference-'));
try {
  if (!(await generate(fresh)))
    fail('Mend what TypeDoc reports above. Every public name needs a doc comment.');
  else if (!check) {
    rmSync(REFERENCE, { recursive: true, force: true });
    cpSync(fresh, REFERENCE, { recursive: true });
  } else if (contentsOf(fresh) !== contentsOf(REFERENCE))
    fail('docs/reference is stale. Run npm run docs, and commit the result.');
} finally {
  rmSync(fresh, { recursive: true, force: true });
}
