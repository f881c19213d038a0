/** The warnings about data that a program is about to lose. A thread gives each once for a heap. */

/** Shows the user a warning. */
export type Warn = (message: string, code: string) => void;

type WarningCode =
  | 'SLIDEHEAP_LOST_WRITE'
  | 'SLIDEHEAP_BYTES_AS_TEXT'
  | 'SLIDEHEAP_BYTES_AS_OBJECT'
  | 'SLIDEHEAP_ERROR_PROPERTIES';

/** A frame of a stack, in V8's form or in Firefox's and Safari's: the place, and within that the file. */
const FRAME = /(?:^\s+at (?:async )?(?:[^(]*\()?|@)((.+?):\d+:\d+)\)?$/;

/** The first place in a stack that is neither in the library, where the stack begins, nor in Node itself. */
function callerIn({ stack }: Error): string | undefined {
  const frames = String(stack)
    .split('\n')
    .map((line) => FRAME.exec(line))
    .filter((frame) => frame !== null);
  return frames.find(([, , file]) => file !== frames[0][2] && !file.startsWith('node:'))?.[1];
}

export function createWarnings(warn: Warn) {
  const given = new Set<WarningCode>();

  return {
    wasGiven: (code: WarningCode): boolean => given.has(code),

    /** `origin` is an error that was made where the program went wrong. By default, that is here. */
    give(code: WarningCode, message: string, origin?: Error | null): void {
      if (given.has(code)) return;
      given.add(code);
      const caller = origin === null ? undefined : callerIn(origin ?? new Error());
      warn(caller === undefined ? message : `${message} (at ${caller})`, code);
    },
  };
}

export type Warnings = ReturnType<typeof createWarnings>;
