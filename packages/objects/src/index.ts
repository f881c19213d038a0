export type * from './api.js';

export { constant } from './constant.js';
export { isConstant } from './copy/constant-marks.js';
export { prototypeFor, registrationOf } from './copy/registry.js';
export type { LevelHost, StandIn } from './handles/host.js';
export { CARRIAGE, FORGET, isShared, Objects, SETTLE, WITH_ADDRESS } from './level.js';
export { viewedBy } from './operations/views.js';
export { registerClass } from './register-class.js';
// For snapshots, which read a copy of the heap.
export { createStored, type Stored } from './stored/index.js';
export type { RawPlace } from './stored/raw-types.js';
export type { Kind } from './stored/types.js';
export {
  ABSENT,
  type Address,
  NULL,
  ROOT,
  ROOT_OBJECT,
  TICKETS_OBJECT,
} from './stored/values.js';
