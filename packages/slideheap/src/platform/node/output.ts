/** What a collector's thread writes on Node. It all goes straight to a descriptor. */
import { closeSync, openSync, writeFileSync, writeSync } from 'node:fs';
import type { TextFile } from '../types.js';

const STANDARD_ERROR = 2;

export function openFile(path: string, mode: 'w' | 'a'): TextFile {
  const file = openSync(path, mode);
  return { append: (text: string) => writeFileSync(file, text), close: () => closeSync(file) };
}

/** A worker's console would wait for the main thread, which may be busy for good. */
export function print(line: string): void {
  try {
    writeSync(STANDARD_ERROR, line);
  } catch {
    // A reader that has gone, or is slow, must not stop the collector.
  }
}
