import { type MessagePort, type ResourceLimits, Worker } from 'node:worker_threads';

/** The collector's code takes under 2 MiB. Node's default reserves 512. */
const CODE_RANGE_MB = 32;

/** Node takes about 3 ms longer over a long script that it is given itself. Bun gives a script no `require`. */
const LOADER = `globalThis.require ??= process.getBuiltinModule;
process.getBuiltinModule('node:vm').runInThisContext(process.getBuiltinModule('node:worker_threads').workerData.source, 'slideheap')`;

export interface Script {
  /** The script that the thread runs. */
  readonly source: string;
}

export interface Outfit extends Script {
  /** It closes when the thread has died. */
  readonly port: MessagePort;
}

/** The host's flags that have Node write a profile of each thread. A name of the file would make each overwrite the last. */
function profilingFlags(): string[] {
  const words = process.env.NODE_OPTIONS?.match(/(?:"[^"]*"|\S)+/g) ?? [];
  const flags = [...words.map((word) => word.replaceAll('"', '')), ...process.execArgv];
  return flags.flatMap((flag, i) => {
    if (/^--cpu[-_]prof[-_](dir|interval)$/.test(flag)) return [flag, flags[i + 1]];
    return /^--cpu[-_]prof([-_](dir|interval)=.*)?$/.test(flag) ? [flag] : [];
  });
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
    execArgv: profilingFlags(),
    env,
  });
}

/** Starts one of a collector's threads. It does not keep the process alive. */
export function startThread(name: string, outfit: Outfit): Worker {
  const worker = startScript(name, outfit, [outfit.port]);
  worker.unref();
  return worker;
}
