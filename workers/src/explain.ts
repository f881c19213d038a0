import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { perform } from '../../harness/explain/performer.js';

(parentPort as MessagePort).postMessage(await perform(workerData));
