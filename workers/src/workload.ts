/** The entry point of the piscina workers of `slideheap run`. */
export { serve as default } from '../../harness/run/serve.js';
