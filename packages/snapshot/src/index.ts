export { snapshotText } from './format.js';
