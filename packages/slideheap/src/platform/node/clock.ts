import type { CommonClock } from '../types.js';
import { webClock } from '../web-clock.js';
import { IS_BUN } from './runtime.js';

/** On Bun, `hrtime` starts anew in each thread. */
export const commonClock: CommonClock = IS_BUN ? webClock : () => process.hrtime.bigint();
