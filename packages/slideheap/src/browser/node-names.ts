/** A browser's answers to what options.ts and collector-host.ts import from Node. */
import { mayBlock } from '@slideheap/sync';

export const isMainThread: boolean = !mayBlock();

/** Browsers do not number their workers. This serves only in a thread's default name. */
export const threadId: number = 1 + Math.floor(Math.random() * 99_999);

function refuseFiles(): never {
  throw new Error('a browser has no files. Leave the option trace out');
}

export { refuseFiles as closeSync, refuseFiles as openSync, refuseFiles as writeFileSync };

/** Only the `log` option uses it. */
export function writeSync(_: number, line: string): void {
  console.info(line.trimEnd());
}
