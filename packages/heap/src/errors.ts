/** The `code` of a `HeapError`. The manual's page on errors gives the cause of each. */
export type ErrorCode =
  | 'ERR_ALREADY_ASSIGNED'
  | 'ERR_BAD_DESCRIPTOR'
  | 'ERR_BAD_FILE'
  | 'ERR_BAD_REFERENCE'
  | 'ERR_BAD_TICKET'
  | 'ERR_COLLECTOR_FAILED'
  | 'ERR_COLLECTOR_TIMEOUT'
  | 'ERR_HANDLE_RELEASED'
  | 'ERR_HEAP_CLOSED'
  | 'ERR_HEAP_CORRUPT'
  | 'ERR_HEAP_FULL'
  | 'ERR_INVALID_ARGUMENT'
  | 'ERR_INVALID_STATE'
  | 'ERR_LOCK_TIMEOUT'
  | 'ERR_NOT_SHAREABLE'
  | 'ERR_OUT_OF_MEMORY'
  | 'ERR_OUT_OF_RANGE'
  | 'ERR_OWNER_DIED'
  | 'ERR_TOO_MANY_HANDLES'
  | 'ERR_TOO_MANY_ROOTS'
  | 'ERR_TOO_MANY_THREADS'
  | 'ERR_TOO_MANY_TYPES'
  | 'ERR_TRACE_FILE'
  | 'ERR_TYPE_MISMATCH';

/** Every error of the library. Its message, of one line, gives the cause and the way out. */
export class HeapError extends Error {
  /** The kind of error, for a program to test. */
  readonly code: ErrorCode;

  /** Makes an error with the given code and message. */
  constructor(code: ErrorCode, message: string) {
    super(message);
    this.name = 'HeapError';
    this.code = code;
  }
}

export function isHeapFull(error: unknown): error is HeapError {
  return error instanceof HeapError && error.code === 'ERR_HEAP_FULL';
}

/** A user's value, as an error message shows it: short, on one line, and without running the user's code. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 80 ? `${value.slice(0, 80)}…` : value);
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return `${value}n`;
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** The error may be of another realm, as Node's own are under Jest. */
export function messageOf(error: unknown): string {
  const message = (error as Partial<Error> | null | undefined)?.message;
  return typeof message === 'string' ? message : String(error);
}

export function invalid(message: string): HeapError {
  return new HeapError('ERR_INVALID_ARGUMENT', message);
}

/** Throws unless `options` is an object with none but the `known` keys. */
export function checkKeys(call: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null)
    throw invalid(`${call} takes an object of options, not ${describe(options)}.`);
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined)
    throw invalid(`${call} has no option ${describe(unknown)}. It has ${known.join(', ')}.`);
}
