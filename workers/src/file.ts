import { workerData } from 'node:worker_threads';
import { writeToFile } from '@slideheap/api/platform/node/file-thread';

writeToFile(workerData);
