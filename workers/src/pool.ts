/** The entry point of the workers of `slideheap/piscina`. piscina awaits the export before it counts a worker as ready. */
import { startServing } from '@slideheap/api/pool/serve';

export default startServing();
