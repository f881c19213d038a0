import { type MessagePort, Worker } from 'node:worker_threads';

/** The collector's code takes under 2 MiB. Node's default reserves 512. */
const CODE_RANGE_MB = 32;

/** Node takes about 3 ms longer over a long script that it is given itself. */
const LOADER = "require('node:vm').runInThisContext(require('node:worker_threads').workerData.source)";

export interface Outfit {
  /** The script that the thread runs. */
  readonly source: string;
  /** It closes when the thread has died. */
  readonly port: MessagePort;
}

/** Starts one of a collector's threads. It does not keep the process alive. */
export function startThread(name: string, workerData: Outfit): Worker {
  // The host's flags and preloads are for its own code. Some, such as --input-type, would stop a worker.
  const { NODE_OPTIONS: _, ...env } = process.env;
  const worker = new Worker(LOADER, {
    eval: true,
    name,
    workerData,
    transferList: [workerData.port],
    resourceLimits: { codeRangeSizeMb: CODE_RANGE_MB },
    execArgv: [],
    env,
  });
  worker.unref();
  return worker;
}
