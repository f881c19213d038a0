export { type ErrorCode, HeapError } from '@slideheap/heap';
export type {
  ArrayOf,
  ArrayType,
  Field,
  Global,
  Handle,
  LockOutcome,
  Mutator,
  Ref,
  RefTo,
  Struct,
  Type,
  Value,
} from '@slideheap/mutator';
export {
  arrayOf,
  globalSlot,
  isReference,
  NULL,
  ref,
  struct,
  Text,
  tagInt,
  untagInt,
} from '@slideheap/mutator';
export type {
  AsyncGuardOptions,
  Channel,
  ClassOptions,
  Condition,
  Constant,
  GuardOptions,
  Loan,
  Mutex,
  Received,
  SendOutcome,
  SharedBytes,
  Ticket,
  WaitOptions,
  WaitOutcome,
} from '@slideheap/objects';
export { constant, isConstant, isShared, registerClass } from '@slideheap/objects';
export type * from './api.js';
export { attachHeap } from './attach.js';
export { createHeap } from './create.js';
