export type * from './api.js';
export { isShared, Objects, RUN_TASK, SWEEP } from './level.js';
export type { RealmHost } from './realm.js';
export { snapshotText } from './snapshot/format.js';
