import { workerData } from 'node:worker_threads';
import { help } from '@slideheap/api/platform/node/helpers';
import { takeOffice } from '@slideheap/api/platform/node/office';

if ('board' in workerData) help(workerData);
else void takeOffice(workerData);
