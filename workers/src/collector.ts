import { workerData } from 'node:worker_threads';
import { hostCollector } from '@slideheap/api/collector-host';

hostCollector(workerData);
