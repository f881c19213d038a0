/** Saves a heap: it writes a new file beside the old one, and gives it the old one's name only once it is whole and on the disk. */
import { open, readdir, readlink, realpath, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import type { MessagePort } from 'node:worker_threads';
import { HeapError } from '@slideheap/heap';
import { fileError } from '../../messages.js';
import type { SaveJob } from '../types.js';
import { requireMemory, requireRoomForThread, shortageIn, writeOnThread } from './file-writing.js';

const LIMITS = { maxYoungGenerationSizeMb: 8 };
/** The ending of a file that is being written. */
const UNFINISHED = /^\.[\da-f-]{36}\.saving$/;
/** An unfinished file that nobody has written to for so long was left by a process that was killed. */
const ABANDONED_MS = 5 * 60_000;
const PERMISSIONS = 0o7777;
/** An unfinished file's name begins with so many characters of its target's, which may be as long as any can be. */
const STEM_LENGTH = 50;

/** The file that a path leads to, even if that is the missing target of a link. */
async function targetOf(path: string): Promise<string> {
  try {
    return await realpath(path);
  } catch (error) {
    if (Object(error).code !== 'ENOENT') throw error;
    const link = await readlink(path).catch(() => undefined);
    return link === undefined ? path : targetOf(resolve(await realpath(dirname(path)), link));
  }
}

async function removeAbandoned(folder: string, name: string): Promise<void> {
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

async function replace(path: string, takeCopy: SaveJob['takeCopy']): Promise<void> {
  const target = await targetOf(path);
  const [folder, stem] = [dirname(target), basename(target).slice(0, STEM_LENGTH)];
  const old = await stat(target).catch(() => undefined);
  if (old?.isFile() === false) throw new Error('it is not a regular file');
  await removeAbandoned(folder, stem).catch(() => {});
  const unfinished = join(folder, `${stem}.${crypto.randomUUID()}.saving`);
  const file = await open(unfinished, 'wx');
  try {
    try {
      if (old !== undefined) {
        // Only a privileged process may give a file away.
        await file.chown(old.uid, old.gid).catch(() => {});
        await file.chmod(old.mode & PERMISSIONS);
      }
      const port = (await takeCopy()) as MessagePort;
      await writeOnThread('slideheap save', { port, file: file.fd }, [port], LIMITS);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(unfinished, target);
  } catch (error) {
    await rm(unfinished, { force: true });
    throw error;
  }
  await syncFolder(folder).catch(() => {});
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
