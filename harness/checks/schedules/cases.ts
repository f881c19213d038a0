/** Every directed case. The referee judges each one throughout, and the verifier at its end. */
import { CREW } from './cases-crew.js';
import { GLANCES } from './cases-glances.js';
import { IDS } from './cases-ids.js';
import { QUEUE } from './cases-queue.js';
import { RACES } from './cases-races.js';
import { RECOUNT } from './cases-recount.js';
import { RECOVERY } from './cases-recovery.js';
import { SHORTCUTS } from './cases-shortcuts.js';
import { TRACING } from './cases-tracing.js';
import { TRAPS } from './cases-traps.js';
import type { Script } from './script.js';

export const CASES: Record<string, Script> = {
  ...RACES,
  ...TRAPS,
  ...TRACING,
  ...SHORTCUTS,
  ...RECOUNT,
  ...GLANCES,
  ...QUEUE,
  ...RECOVERY,
  ...IDS,
  ...CREW,
};
