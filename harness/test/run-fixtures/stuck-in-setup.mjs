import { spin } from './stuck.mjs';

export default { setup: spin, operation() {} };
