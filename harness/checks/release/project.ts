/** The files in a6bac92/ are what users of that release have. They never change: if one fails, the library is to be mended. */
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CHECKOUT, Project } from '../packaging/project.js';

const RELEASED = 'harness/checks/release/a6bac92';

const { dependencies } = JSON.parse(readFileSync(join(CHECKOUT, 'package.json'), 'utf8'));

/** A change to the package, by which a check shows that it can fail. */
export interface Break {
  readonly files: RegExp;
  readonly find: string | RegExp;
  readonly put: string;
}

/** A project with the released files, and a copy of today's package. */
export function releasedProject(broken?: Break): Project {
  const project = new Project(RELEASED);
  const installed = project.path('node_modules/slideheap');
  mkdirSync(installed, { recursive: true });
  for (const part of ['package.json', 'dist'])
    cpSync(join(CHECKOUT, part), join(installed, part), { recursive: true });
  for (const name of [...Object.keys(dependencies), '@types'])
    symlinkSync(join(CHECKOUT, 'node_modules', name), project.path(`node_modules/${name}`));
  if (broken) apply(broken, join(installed, 'dist'));
  return project;
}

function apply({ files, find, put }: Break, folder: string): void {
  let isFound = false;
  for (const name of readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
    if (!files.test(name)) continue;
    const text = readFileSync(join(folder, name), 'utf8');
    const changed = text.replaceAll(find, put);
    isFound ||= changed !== text;
    writeFileSync(join(folder, name), changed);
  }
  if (!isFound) throw new Error(`The package no longer has ${find}, so this break needs another text.`);
}
