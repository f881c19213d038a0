/** Every directed case of the objects level. Each ends as a random schedule does, with all of its checks. */
import { ANCHORS } from './cases-anchors.js';
import { BUILDING } from './cases-building.js';
import { CONSTANTS } from './cases-constants.js';
import { COPIES } from './cases-copies.js';
import { FIELDS } from './cases-fields.js';
import { HANDLES } from './cases-handles.js';
import { LISTS } from './cases-lists.js';
import { ROOM } from './cases-room.js';
import { TABLES } from './cases-tables.js';
import { TRANSACTIONS } from './cases-transactions.js';
import { WAITS } from './cases-waits.js';
import type { Cases } from './moves.js';

export const OBJECT_CASES: Cases = {
  ...ANCHORS,
  ...HANDLES,
  ...BUILDING,
  ...COPIES,
  ...LISTS,
  ...ROOM,
  ...TABLES,
  ...WAITS,
  ...CONSTANTS,
  ...FIELDS,
  ...TRANSACTIONS,
};
