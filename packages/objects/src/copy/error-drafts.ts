/** Reads an Error. One whose class is not registered keeps what `structuredClone` does, and the `code` by which Node tells errors apart. */
import { describe } from '@slideheap/heap';
import { ERROR_KEYS, ERROR_TYPES, type InstanceType, type StoredClass } from '../stored/classes.js';
import { tagOf } from './kinds.js';
import type { Warnings } from './warnings.js';

interface ErrorDraft extends InstanceType {
  readonly keys: readonly string[];
  readonly values: readonly unknown[];
}

const BY_NAME = new Map<unknown, StoredClass>(ERROR_TYPES.map((base) => [base, { name: '', base }]));
const PLAIN_ERROR = BY_NAME.get('Error') as StoredClass;

/** It becomes an Error. Its name, such as `AbortError`, is what programs go by, and comes from a getter, like its message. */
function readDomException({ stack, message, name }: Record<string, unknown>): ErrorDraft {
  const hidden = ['stack', 'message'];
  return { type: PLAIN_ERROR, hidden, keys: [...hidden, 'name'], values: [stack, message, name] };
}

export function readError(
  error: Record<string, unknown>,
  registered: StoredClass | undefined,
  warnings: Warnings,
): ErrorDraft {
  if (tagOf(error) === 'DOMException') return readDomException(error);
  const type = registered ?? BY_NAME.get(error.name) ?? PLAIN_ERROR;
  const listed = Object.keys(error);
  const has = (key: string): boolean =>
    key === 'stack' ? typeof error.stack === 'string' : Object.hasOwn(error, key);
  const hidden = ERROR_KEYS.filter((key) => has(key) && !listed.includes(key));
  const isKept = (key: string): boolean =>
    registered !== undefined ||
    key === 'message' ||
    key === 'stack' ||
    key === 'cause' ||
    (key === 'code' && Object(error.code) !== error.code);
  const dropped = listed.find((key) => !isKept(key));
  if (dropped !== undefined)
    warnings.give(
      'SLIDEHEAP_ERROR_PROPERTIES',
      `An Error was copied into the heap without its property ${describe(dropped)}, as structuredClone would copy it. To keep its properties, register its class, or store Object.assign(heap.create(new Error(error.message)), error).`,
    );
  const keys = [...hidden, ...listed.filter(isKept)];
  return {
    type,
    hidden,
    keys,
    values: keys.map((key) => (key === 'message' ? String(error.message) : error[key])),
  };
}
