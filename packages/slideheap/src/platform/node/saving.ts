/** Saves a heap: it writes a new file beside the old one, and gives it the old one's name only once it is whole and on the disk. */
import { randomBytes } from 'node:crypto';
import { open, readdir, realpath, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { type HeapCopy, HeapError } from '@slideheap/heap';
import { fileError } from '../../messages.js';
import type { SaveJob } from '../types.js';
import { requireMemory, requireRoomForThread, shortageIn, writeOnThread } from './file-writing.js';

const LIMITS = { maxYoungGenerationSizeMb: 8 };
/** The ending of a file that is being written. */
const UNFINISHED = /^\.[\da-f]{16}\.saving$/;
/** An unfinished file that nobody has written to for so long was left by a process that was killed. */
const ABANDONED_MS = 5 * 60_000;
const PERMISSIONS = 0o7777;

async function removeAbandoned(target: string): Promise<void> {
  const [folder, name] = [dirname(target), basename(target)];
  for (const other of await readdir(folder)) {
    const isUnfinished = other.startsWith(name) && UNFINISHED.test(other.slice(name.length));
    const path = join(folder, other);
    if (isUnfinished && Date.now() - (await stat(path)).mtimeMs > ABANDONED_MS)
      await rm(path, { force: true });
  }
}

/** Makes a new name last through a loss of power. Windows opens no folder, and needs none of this. */
async function syncFolder(folder: string): Promise<void> {
  const handle = await open(folder, 'r');
  await handle.sync().finally(() => handle.close());
}

async function replace(path: string, takeCopy: () => Promise<HeapCopy>): Promise<void> {
  const target = await realpath(path).catch(() => path);
  const old = await stat(target).catch(() => undefined);
  if (old?.isFile() === false) throw new Error('it is not a regular file');
  await removeAbandoned(target).catch(() => {});
  const unfinished = `${target}.${randomBytes(8).toString('hex')}.saving`;
  const file = await open(unfinished, 'wx');
  try {
    try {
      if (old !== undefined) await file.chmod(old.mode & PERMISSIONS);
      await writeOnThread('slideheap save', await takeCopy(), file.fd, LIMITS);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(unfinished, target);
  } catch (error) {
    await rm(unfinished, { force: true });
    throw error;
  }
  await syncFolder(dirname(target)).catch(() => {});
}

export async function save({ path, usedBytes, takeCopy }: SaveJob): Promise<void> {
  requireMemory(usedBytes);
  requireRoomForThread(0);
  try {
    await replace(path, takeCopy);
  } catch (error) {
    if (error instanceof HeapError) throw error;
    // An error that has come from another thread has lost its class.
    const { code, message } = Object(error);
    if (code === 'ERR_NOT_SHAREABLE') throw new HeapError(code, message);
    throw (
      shortageIn(error) ?? Object.assign(fileError('heap', path, error, 'ERR_BAD_FILE'), { cause: error })
    );
  }
}
