export { Collector } from './collector.js';
export type { CollectorHost } from './engine.js';
export type { Member } from './members.js';
export { cyclesToFree } from './search-policy.js';
export type { Verdict } from './verify/index.js';
