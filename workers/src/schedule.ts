import { type MessagePort, parentPort } from 'node:worker_threads';
import { serveOrders } from '../../harness/src/stress/schedules/actor.js';

serveOrders(parentPort as MessagePort);
