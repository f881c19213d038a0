export { Collector } from './collector.js';
export {
  type Board,
  type BoardPlan,
  boardBytes,
  type CrewLimits,
  openBoard,
  seatedHelpers,
} from './crew/board.js';
export type { CrewHost } from './crew/staffing.js';
export type { CollectorHost } from './engine.js';
export { type LineAddress, type Member, readMembers } from './members.js';
export { stateOf } from './object-state.js';
export { serveAsHelper } from './phases.js';
export { cyclesToFree } from './search-policy.js';
export type { Verdict } from './verify/index.js';
