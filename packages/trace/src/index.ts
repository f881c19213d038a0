export * from './events.js';
export * from './writer.js';
