import { workerData } from 'node:worker_threads';
import { help } from '@slideheap/api/node/helpers';
import { takeOffice } from '@slideheap/api/node/office';

if ('board' in workerData) help(workerData);
else void takeOffice(workerData);
