import type { CommonClock } from '../types.js';
import { webClock } from '../web-clock.js';
import { IS_BUN } from './runtime.js';

/** A test may have faked `hrtime`. On Bun, the process's clocks start anew in each thread. */
export const commonClock: CommonClock = IS_BUN ? webClock : () => BigInt(Math.round(process.uptime() * 1e9));
