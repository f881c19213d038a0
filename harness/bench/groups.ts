/** Each group measures one round. A ratio is taken within the round, where both sides met the same machine. */
import { execFileSync, spawnSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { collectorCosts, headrooms } from './collector.js';
import { EVERYDAY_ROWS } from './everyday.js';
import { owners } from './owners.js';
import { busyCores } from './parallel.js';
import { nanosecondsPerObject, overhead, run } from './runs.js';
import type { SAMPLES } from './samples.js';
import { COPIES, FILES } from './saved.js';
import { type Round, requireSame } from './timing.js';
import { LARGE } from './transactions.js';
import { SMALL_TREE_DEPTH, TREE_DEPTH } from './trees.js';

const BENCH = fileURLToPath(import.meta.url);
const JAVA_TREES = fileURLToPath(new URL('../harness/bench/baselines/Trees.java', import.meta.url));

function measure(name: keyof typeof SAMPLES, nodeFlags: readonly string[], flags: string[] = []): unknown {
  const args = [...nodeFlags, BENCH, '--sample', name, ...flags];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }));
}

function sample(name: keyof typeof SAMPLES, nodeFlags: readonly string[] = []): number {
  return measure(name, nodeFlags) as number;
}

/** The figures of a sample that has several, with `prefix` before each name. */
function figures(name: keyof typeof SAMPLES, prefix = '', flags: string[] = []): Round {
  const round = measure(name, ['--expose-gc'], flags) as Round;
  return Object.fromEntries(Object.entries(round).map(([figure, value]) => [prefix + figure, value]));
}

function application(name: keyof typeof SAMPLES, ...alternatives: (keyof typeof SAMPLES)[]): Round {
  const ours = figures(name);
  const round: Round = { [`${name}: CPU, ms`]: ours.cpuMs, [`${name}: memory, MB`]: ours.megabytes };
  for (const alternative of alternatives) {
    const theirs = figures(alternative);
    requireSame('the checksum', ours.checksum, theirs.checksum);
    for (const [label, figure] of Object.entries({ CPU: 'cpuMs', 'elapsed time': 'ms', memory: 'megabytes' }))
      round[`${label}, over ${alternative}`] = ours[figure] / theirs[figure];
  }
  return round;
}

/** Nothing, where there is no Java that can run a source file with this collector. */
function java(collector: string): Round {
  const { status, stdout } = spawnSync('java', [`-XX:+Use${collector}`, JAVA_TREES, String(TREE_DEPTH)], {
    encoding: 'utf8',
  });
  return status === 0 ? { [`binary-trees on Java with ${collector}, ms`]: Number(stdout) } : {};
}

export const GROUPS = {
  store(): Round {
    const [plain, dirty, counting] = [sample('plainStore'), sample('dirtyStore'), sample('countingStore')];
    const [plainLoop, dirtyLoop] = [sample('plainLongLoop'), sample('dirtyLongLoop')];
    return {
      'plain store, ns': plain,
      'store to a dirty object, ns': dirty,
      'store counted with atomics, ns': counting,
      'counted / dirty': counting / dirty,
      'dirty / plain': dirty / plain,
      'in one long loop: plain store, ns': plainLoop,
      'in one long loop: store to a dirty object, ns': dirtyLoop,
      'in one long loop: dirty / plain': dirtyLoop / plainLoop,
    };
  },

  trees(): Round {
    const [native, heap] = [sample('nativeTrees'), sample('heapTrees')];
    return {
      [`binary-trees ${TREE_DEPTH} on V8's objects, ms`]: native,
      [`binary-trees ${TREE_DEPTH} on slideheap, ms`]: heap,
      'slideheap / V8': heap / native,
    };
  },

  /** The program of `trees` again. Run both groups in one command to compare them. */
  rivals: (): Round => ({
    "binary-trees on V8's shared structs, ms": sample('structTrees', ['--harmony-struct']),
    'binary-trees on @thi.ng/malloc, ms': sample('mallocTrees'),
    'binary-trees on a bare stack, ms': sample('stackTrees'),
    ...java('G1GC'),
  }),

  objects(): Round {
    const [native, objects] = [sample('nativeSmallTrees'), sample('objectTrees')];
    return {
      [`binary-trees ${SMALL_TREE_DEPTH} on the objects level, ms`]: objects,
      'objects level / V8': objects / native,
    };
  },

  everyday(): Round {
    const [live, lmdb, constants] = [
      figures('heapEveryday'),
      figures('lmdbEveryday'),
      figures('constantsEveryday'),
    ];
    const round: Round = {};
    for (const [way, ours] of Object.entries({ live, constants })) {
      requireSame('the checksum', ours.checksum, lmdb.checksum);
      for (const row of [...EVERYDAY_ROWS, 'bytesPerRecord'])
        round[`${row}, ${way} / lmdb-js`] = ours[row] / lmdb[row];
      round[`worstTurnMs, ${way}`] = ours.worstTurnMs;
    }
    for (const row of [...EVERYDAY_ROWS, 'bytesPerRecord', 'worstTurnMs'])
      round[`${row}, lmdb-js`] = lmdb[row];
    return round;
  },

  fields(): Round {
    const [{ checksum, ...shared }, native] = [figures('sharedFields'), figures('nativeFields')];
    requireSame('the checksum', checksum, native.checksum);
    return Object.fromEntries(
      Object.keys(shared).map((name) => [`${name}: fields / native`, shared[name] / native[name]]),
    );
  },

  applications: (): Round => ({
    ...application('cache on slideheap', 'cache on lmdb-js', 'cache on copies'),
    ...application('index on slideheap', 'index on lmdb-js', 'index on copies'),
    ...application('simulation on slideheap', 'simulation on rows', 'simulation on one thread'),
  }),

  strict(): Round {
    const [usual, strict] = [figures('heapEveryday'), figures('strictEveryday')];
    requireSame('the checksum', strict.checksum, usual.checksum);
    return Object.fromEntries(
      EVERYDAY_ROWS.map((row) => [`${row}, strict order / default`, strict[row] / usual[row]]),
    );
  },

  arrays: (): Round => ({
    ...figures('integerArrays', 'integers: '),
    ...figures('doubleArrays', 'doubles: '),
  }),
  values: (): Round => figures('values'),
  pool: (): Round => figures('pool'),
  waits: (): Round => figures('waits'),
  long: (): Round => figures('longValues'),
  document: (file?: string): Round =>
    figures('document', 'document: ', file === undefined ? [] : ['--document', file]),
  transactions: (): Round => ({
    ...figures('fewTransfers', '1,000 records: '),
    ...figures('manyTransfers', '200,000 records: '),
  }),

  saved(file?: string): Round {
    const folder = mkdtempSync(join(tmpdir(), 'slideheap-bench-'));
    const on = (name: keyof typeof SAMPLES, path: string): Round =>
      figures(name, '', ['--document', join(folder, path)]);
    try {
      if (file !== undefined) copyFileSync(file, join(folder, FILES.json));
      const saving = on('writeSavedFiles', '');
      const [parsed, once, many] = [
        on('parseFile', FILES.json),
        on('openFile', FILES.once),
        on('openFile', FILES.many),
      ];
      return {
        'open, ms': once.ms,
        'open / read and parse': once.ms / parsed.ms,
        'live before saving, MB': saving.liveBytes / 1e6,
        'live after opening, MB': once.liveBytes / 1e6,
        'peak memory while opening / live': once.peakBytes / once.liveBytes,
        [`open ${COPIES} times as much / once`]: many.ms / once.ms,
        [`peak memory for ${COPIES} times as much / live`]: many.peakBytes / many.liveBytes,
        'save, ms': saving.once,
        [`save ${COPIES} times as much / once`]: saving.many / saving.once,
        'longest turn of the event loop while saving, ms': saving.longestTurnMs,
        'file / JSON': saving.fileShare,
      };
    } finally {
      rmSync(folder, { recursive: true });
    }
  },

  get(): Round {
    const [native, heap, scoped] = [sample('nativeGet'), sample('heapGet'), sample('getInScope')];
    const [sharedmap, structures] = [sample('sharedmapGet'), sample('structuresGet')];
    return {
      'get and a field, native Map, ns': native,
      'get and a field, slideheap, ns': heap,
      'the same in a scope of its own, ns': scoped,
      'get and a field, sharedmap, ns': sharedmap,
      'get and a field, shared-memory-datastructures, ns': structures,
      'slideheap / native': heap / native,
      'the faster package / slideheap': Math.min(sharedmap, structures) / heap,
      'the faster package / slideheap in scopes': Math.min(sharedmap, structures) / scoped,
    };
  },

  insert(): Round {
    const [heap, sharedmap, structures] = [
      sample('heapInsert'),
      sample('sharedmapInsert'),
      sample('structuresInsert'),
    ];
    return {
      'insert, slideheap, ns': heap,
      'insert, sharedmap, ns': sharedmap,
      'insert, shared-memory-datastructures, ns': structures,
      'sharedmap / slideheap, inserting': sharedmap / heap,
      'shared-memory-datastructures / slideheap, inserting': structures / heap,
    };
  },

  attach(): Round {
    const [attach, copy] = [sample('attach'), sample('postMessage')];
    return {
      'a million records: attach and read one, ms': attach,
      'a million records: postMessage and read one, ms': copy,
      'attach / postMessage, %': (attach / copy) * 100,
    };
  },

  warehouse(): Round {
    const { perSecond: native, cpuUs: nativeCpuUs } = measure('nativeWarehouse', []) as Round;
    const small = run('warehouse --threads 1 --heap 2G');
    const cpuUs = (small.cpuMs * 1000) / small.operations;
    return {
      "warehouse on V8's objects, transactions a second": native,
      'warehouse on slideheap, transactions a second': small.opsPerSecond,
      'slideheap / V8, throughput': small.opsPerSecond / native,
      'CPU time for a transaction, µs': cpuUs,
      'slideheap / V8, CPU time for a transaction': cpuUs / nativeCpuUs,
      'pause p50, µs': small.pauseUs.p50,
      'pause p99, µs': small.pauseUs.p99,
      'longest pause, µs': small.pauseUs.max,
      'peak / live bytes': overhead(small),
      'collector, ns for each object allocated': nanosecondsPerObject(small),
      'collector, share of one core, %': small.collectorMs / small.seconds / 10,
    };
  },

  structs(): Round {
    const round: Round = {};
    for (const [i, name] of (['oneStructWarehouse', 'twoStructWarehouses'] as const).entries()) {
      const theirs = measure(name, ['--harmony-struct']) as Round;
      const ours = run(`warehouse --threads ${i + 1} --heap 2G`);
      const on = `on ${i + 1}:`;
      round[`${on} shared structs, transactions a second`] = theirs.perSecond;
      round[`${on} slideheap, transactions a second`] = ours.opsPerSecond;
      round[`${on} slideheap / shared structs`] = ours.opsPerSecond / theirs.perSecond;
      round[`${on} shared structs, longest transaction, µs`] = theirs.longestUs;
      round[`${on} slideheap, longest transaction, µs`] = ours.latencyUs.max;
    }
    return round;
  },

  collector: collectorCosts,
  headroom: headrooms,

  tracing: (): Round => ({ 'warehouse: time with a trace / without': sample('traceCost') }),

  stopping(): Round {
    const flags = `warehouse --threads 1 --heap 384M --scale ${LARGE.scale}`;
    const ours = run(flags, LARGE.seconds);
    const theirs = run(`${flags} --plan mark-sweep --view stop-the-world`, LARGE.seconds);
    const [native, floor] = [sample('nativeLongest'), sample('noiseFloor')];
    return {
      '250 MB live: longest transaction, µs': ours.latencyUs.max,
      'the same with stop-the-world mark-sweep, µs': theirs.latencyUs.max,
      "the same on V8's objects, µs": native,
      'noise floor over as long a run, µs': floor,
      '250 MB live: longest pause, µs': ours.pauseUs.max,
      '250 MB live: waits for memory, ms': ours.stallMs,
      'stop-the-world / default, longest transaction': theirs.latencyUs.max / ours.latencyUs.max,
      'default / noise floor': ours.latencyUs.max / floor,
      'stop-the-world / noise floor': theirs.latencyUs.max / floor,
      'stop-the-world / default, longest pause': theirs.pauseUs.max / ours.pauseUs.max,
      'default / stop-the-world, throughput': ours.opsPerSecond / theirs.opsPerSecond,
    };
  },

  large(): Round {
    const flags = 'warehouse --threads 1 --heap 2G --scale';
    const [small, large] = [run(`${flags} 0.22`), run(`${flags} 2.2`)];
    return {
      'pause p99 with 250 MB live / with 25 MB': large.pauseUs.p99 / small.pauseUs.p99,
      '250 MB live: peak / live bytes': overhead(large),
    };
  },

  scaling(): Round {
    const costOf = (rows: number): number => {
      const { collectorMs, allocatedBytes } = run(`mostly-old --threads 1 --heap 2G --rows ${rows}`);
      return collectorMs / allocatedBytes;
    };
    const rateOf = (threads: number): number =>
      run(`warehouse --threads ${threads} --warehouses 8 --scale 0.1`).opsPerSecond;
    return {
      'mostly-old: collector time a byte, 10× the rows / 1×': costOf(5_000_000) / costOf(500_000),
      'warehouse throughput, 8 threads / 2': rateOf(8) / rateOf(2),
    };
  },

  parallel: (): Round => figures('idleCollections'),
  busy: busyCores,
  owners,

  restart: (): Round => figures('restart'),

  pages(): Round {
    const [whole, paged] = [figures('wholeCollections'), figures('pagedCollections')];
    return Object.fromEntries(
      Object.keys(whole).map((work) => [`${work}: in pages / in one piece`, paged[work] / whole[work]]),
    );
  },

  crowded(): Round {
    return {
      'crowded: dirty / plain store': sample('crowdedStore') / sample('plainStore'),
      'crowded: binary-trees / V8': sample('crowdedTrees') / sample('nativeTrees'),
      'crowded: get and a field / native': sample('crowdedGet') / sample('nativeGet'),
    };
  },
};
