/** The entry point of the workers of `slideheap/piscina`. */
export { serveTask as default } from '@slideheap/api/pool/serve';
