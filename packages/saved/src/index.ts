export { checkHeader, HEADER_BYTES, headerFor } from './header.js';
export { Damage } from './input.js';
export { readHeap } from './reader.js';
export { writeHeap } from './writer.js';
