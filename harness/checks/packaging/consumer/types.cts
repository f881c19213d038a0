// Only compiled. CommonJS has the types that an ES module has.
import { createHeap, type ErrorCode, HeapError } from 'slideheap';
import { createPool } from 'slideheap/piscina';

export async function codeOf(error: unknown): Promise<ErrorCode | undefined> {
  const heap: import('slideheap', { with: { 'resolution-mode': 'import' }}).Heap = await createHeap();
  // @ts-expect-error: a task is a string
  await createPool<string>(heap, { filename: 'task.cjs' }).run(1);
  // @ts-expect-error: there is no such code
  if (error instanceof HeapError && error.code === 'ERR_NONE') return undefined;
  return error instanceof HeapError ? error.code : undefined;
}
