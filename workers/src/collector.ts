import { workerData } from 'node:worker_threads';
import { takeOffice } from '@slideheap/api/node/office';

void takeOffice(workerData);
