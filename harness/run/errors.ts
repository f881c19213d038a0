import { inspect } from 'node:util';

/** The user asked for something wrong, as against a run that broke. */
export class UsageError extends Error {}

/** An error as it crosses between threads: cloning would drop its `code`, and fails for some thrown values. */
export interface Failure {
  readonly message: string;
  readonly code: string | undefined;
  readonly usage: boolean;
}

export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

export function oneLine(text: string): string {
  return text.trim().replace(/\s*[\r\n]\s*/g, ' ');
}

export function messageOf(error: unknown): string {
  if (error instanceof Error) return oneLine(error.message || error.name);
  return oneLine(typeof error === 'string' ? error : inspect(error));
}

export function toFailure(error: unknown, message = messageOf(error)): Failure {
  return { message, code: codeOf(error), usage: error instanceof UsageError };
}

export function fromFailure({ message, code, usage }: Failure): Error {
  return Object.assign(usage ? new UsageError(message) : new Error(message), { code });
}
