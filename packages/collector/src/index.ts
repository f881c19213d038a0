export { Collector } from './collector.js';
export type { CollectorHost } from './engine.js';
export { type LineAddress, type Member, readMembers } from './members.js';
export { cyclesToFree } from './search-policy.js';
export type { Verdict } from './verify/index.js';
