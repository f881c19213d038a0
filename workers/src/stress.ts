import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { serveTask } from '../../harness/checks/stress/thread.js';

await serveTask(workerData, parentPort as MessagePort);
