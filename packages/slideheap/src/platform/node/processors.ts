/** The cores that this process may use, and the time that it and its threads have had on them. */
import { openSync, readFileSync, readSync } from 'node:fs';
import { availableParallelism } from 'node:os';

/** A container's allowance and its period, in the files of control groups 2 and 1. */
const QUOTA_FILES = [
  ['/sys/fs/cgroup/cpu.max'],
  ['/sys/fs/cgroup/cpu/cpu.cfs_quota_us', '/sys/fs/cgroup/cpu/cpu.cfs_period_us'],
];

function quotaIn(files: readonly string[]): number {
  try {
    const [allowance, period] = files.flatMap((file) => readFileSync(file, 'latin1').split(' ').map(Number));
    return allowance > 0 ? allowance / period : Infinity;
  } catch {
    return Infinity;
  }
}

/** Node 20 does not count a container's quota by itself. */
export function countCores(): number {
  return Math.max(1, Math.floor(Math.min(availableParallelism(), ...QUOTA_FILES.map(quotaIn))));
}

function toMs({ user, system }: NodeJS.CpuUsage): number {
  return (user + system) / 1000;
}

export function processCpuMs(): number {
  return toMs(process.cpuUsage());
}

function findThreadClock(): (() => number) | undefined {
  const host = process as { threadCpuUsage?: () => NodeJS.CpuUsage };
  const usage = host.threadCpuUsage?.bind(process);
  if (usage) return () => toMs(usage());
  try {
    // Node closes a worker's files when it ends.
    const file = openSync('/proc/thread-self/schedstat', 'r');
    const text = Buffer.alloc(64);
    return () =>
      Number.parseInt(text.toString('latin1', 0, readSync(file, text, 0, text.length, 0)), 10) / 1e6;
  } catch {
    return undefined;
  }
}

/** A clock of this thread's processor time in milliseconds. Node 20 has one only on Linux. */
export function threadClock(): (() => number) | undefined {
  const clock = findThreadClock();
  if (!clock) return undefined;
  const read = (): number => {
    // Linux brings a running thread's figure up to date only at a tick, or for this call.
    process.cpuUsage();
    return clock();
  };
  // Some kernels have the file, and keep no figures.
  return read() > 0 ? read : undefined;
}
