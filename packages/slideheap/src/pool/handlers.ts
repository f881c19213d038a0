/** Finds the function that a task runs, by piscina's conventions. */
import { createRequire } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Heap } from 'slideheap';
import type { Target } from './protocol.js';

export type Handler = (task: unknown, heap: Heap) => unknown;
type Exports = Record<string, unknown> | undefined;

/** `require` also finds a package, a folder and a path without its ending, and runs the hooks of `--require`. */
const FOR_REQUIRE = ['ERR_MODULE_NOT_FOUND', 'ERR_UNSUPPORTED_DIR_IMPORT', 'ERR_UNKNOWN_FILE_EXTENSION'];

const handlers = new Map<string, Handler>();

async function load(filename: string): Promise<Exports> {
  const isUrl = filename.startsWith('file:');
  try {
    return await import(isUrl ? filename : pathToFileURL(filename).href);
  } catch (error) {
    if (!FOR_REQUIRE.includes((error as NodeJS.ErrnoException)?.code ?? '')) throw error;
    try {
      return { default: createRequire(import.meta.url)(isUrl ? fileURLToPath(filename) : filename) };
    } catch (second) {
      const { code } = (second ?? {}) as NodeJS.ErrnoException;
      throw code === 'MODULE_NOT_FOUND' || code?.startsWith?.('ERR_REQUIRE_') ? error : second;
    }
  }
}

/** An export may be a promise of the function, by which a module says that it is ready. */
async function find({ filename, name }: Target): Promise<Handler> {
  const module = await load(filename);
  let handler = await module?.[name];
  // The exports of a CommonJS module are its default export.
  if (typeof handler !== 'function') handler = await ((await module?.default) as Exports)?.[name];
  if (typeof handler !== 'function')
    throw new Error(`${filename} exports no function named ${JSON.stringify(name)}.`);
  return handler as Handler;
}

/** A function that has been found is given at once. */
export function handlerOf(target: Target): Handler | Promise<Handler> {
  const key = `${target.name}\n${target.filename}`;
  const remember = (handler: Handler): Handler => handlers.set(key, handler).get(key) as Handler;
  return handlers.get(key) ?? find(target).then(remember);
}
