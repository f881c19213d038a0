if (require('node:worker_threads').workerData?.algorithm) throw new Error('The collector ran a preload.');
