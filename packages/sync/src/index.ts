export * from './barrier.js';
export * from './condition.js';
export * from './lock.js';
export * from './party.js';
export * from './scheduling.js';
export * from './timers.js';
