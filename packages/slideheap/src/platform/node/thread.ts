import { type MessagePort, type ResourceLimits, Worker } from 'node:worker_threads';

/** The collector's code takes under 2 MiB. Node's default reserves 512. */
const CODE_RANGE_MB = 32;

/** Node takes about 3 ms longer over a long script that it is given itself. Bun gives a script no `require`. */
const LOADER = `globalThis.require ??= process.getBuiltinModule;
process.getBuiltinModule('node:vm').runInThisContext(process.getBuiltinModule('node:worker_threads').workerData.source)`;

export interface Script {
  /** The script that the thread runs. */
  readonly source: string;
}

export interface Outfit extends Script {
  /** It closes when the thread has died. */
  readonly port: MessagePort;
}

/** Starts a thread that runs one of the library's own scripts. */
export function startScript(
  name: string,
  workerData: Script,
  transferList: (ArrayBuffer | MessagePort)[],
  limits: ResourceLimits = {},
): Worker {
  // The host's flags and preloads are for its own code. Some, such as --input-type, would stop a worker.
  const { NODE_OPTIONS: _, ...env } = process.env;
  return new Worker(LOADER, {
    eval: true,
    name,
    workerData,
    transferList,
    resourceLimits: { codeRangeSizeMb: CODE_RANGE_MB, ...limits },
    execArgv: [],
    env,
  });
}

/** Starts one of a collector's threads. It does not keep the process alive. */
export function startThread(name: string, outfit: Outfit): Worker {
  const worker = startScript(name, outfit, [outfit.port]);
  worker.unref();
  return worker;
}
