/** Every directed case. The referee judges each one throughout, and the verifier at its end. */
import { GLANCES } from './cases-glances.js';
import { RACES } from './cases-races.js';
import { RECOUNT } from './cases-recount.js';
import { TRACING } from './cases-tracing.js';
import { TRAPS } from './cases-traps.js';
import type { Script } from './script.js';

export const CASES: Record<string, Script> = { ...RACES, ...TRAPS, ...TRACING, ...RECOUNT, ...GLANCES };
