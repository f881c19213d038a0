export type * from './api.js';

export { constant } from './constant.js';
export { isConstant } from './copy/constant-marks.js';
// For snapshots and saved heaps, which read a copy of the heap, or build its cells.
export * as packedFormat from './copy/packed-format.js';
export { prototypeFor, registrationNamed, registrationOf } from './copy/registry.js';
export type { LevelHost, StandIn } from './handles/host.js';
export { CARRIAGE, FILL, FORGET, isShared, Objects, REQUIRE_PLAIN, SETTLE, WITH_ADDRESS } from './level.js';
export { viewedBy } from './operations/views.js';
export { registerClass } from './register-class.js';
export { FIXED, isBytes, type ViewType } from './stored/binaries.js';
export { MOST_PAGED_BYTES } from './stored/byte-arrays.js';
export { type InstanceType, isErrorType, type StoredClass } from './stored/classes.js';
export { storedInCopy } from './stored/copied.js';
export { type Declaration, declareFields, type FieldType } from './stored/fields.js';
export { createStored, type Stored } from './stored/index.js';
export { keyOf } from './stored/keys.js';
export { EXTRAS, FIRST_ITEM, inlineBounds, MAX_LIST_LENGTH } from './stored/lists.js';
export { PACKET } from './stored/packet.js';
export { AN_OBJECT, fromHex, toHex } from './stored/primitives.js';
export type { RawPlace } from './stored/raw-types.js';
export { FIRST_VALUE } from './stored/records.js';
export type { Shape } from './stored/shape.js';
export {
  CAPACITY,
  FIRST_INLINE,
  HEAD,
  IS_CLOSED,
  type Kind,
  PROPERTIES,
  SUBCLASS_TYPES,
  TIME,
  TYPES,
} from './stored/types.js';
export {
  ABSENT,
  type Address,
  FALSE,
  fitsSmallInt,
  integerIn,
  isAddress,
  isSmallInt,
  NULL,
  type Primitive,
  ROOT,
  ROOT_OBJECT,
  type StoredValue,
  smallInt,
  TICKETS_OBJECT,
  TRUE,
  UNDEFINED,
} from './stored/values.js';
