import { type MessagePort, parentPort } from 'node:worker_threads';
import { serveOrders } from '../../harness/checks/schedules/actor.js';

serveOrders(parentPort as MessagePort);
