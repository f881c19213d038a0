/** What a collector's thread writes on Node. It all goes straight to a descriptor. */
import { closeSync, openSync, writeFileSync, writeSync } from 'node:fs';
import type { TextFile } from '../types.js';

const STANDARD_ERROR = 2;

/**
 * A file named `.gz` gets one gzip member for each piece of text, and members in a row are one gzip file. So it is
 * whole after every write: a process that is killed leaves nothing unfinished, and a new collector can add to it.
 */
export function openFile(path: string, mode: 'w' | 'a'): TextFile {
  // Loaded only here, to spare every other collector the time at its start.
  const zlib = /\.gz$/i.test(path) ? process.getBuiltinModule('node:zlib') : undefined;
  const file = openSync(path, mode);
  return {
    append: (text: string) => writeFileSync(file, zlib ? zlib.gzipSync(text) : text),
    close: () => closeSync(file),
  };
}

/** A worker's console would wait for the main thread, which may be busy for good. */
export function print(line: string): void {
  try {
    writeSync(STANDARD_ERROR, line);
  } catch {
    // A reader that has gone, or is slow, must not stop the collector.
  }
}
