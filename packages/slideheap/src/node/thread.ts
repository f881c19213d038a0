import { type MessagePort, Worker } from 'node:worker_threads';

/** The collector's code takes under 2 MiB. Node's default reserves 512. */
const CODE_RANGE_MB = 32;

/** Starts one of a collector's threads. It does not keep the process alive. */
export function startThread(
  source: string,
  name: string,
  workerData: { readonly port: MessagePort },
): Worker {
  // The host's flags and preloads are for its own code. Some, such as --input-type, would stop a worker.
  const { NODE_OPTIONS: _, ...env } = process.env;
  const worker = new Worker(source, {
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
