export { writeSnapshot } from './format.js';
