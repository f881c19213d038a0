// The mutants of collecting in parallel. Their schedules have several collector threads.
import { collector, mutant } from './mutant.mjs';

const EXCHANGE = collector('crew/exchange.ts');
const QUEUE = collector('crew/queue.ts');

const COUNT = 'Atomics.add(this.words, BUSY, count);';
const PUT = 'outgoing.put(outbox.items, outbox.length, count);';
const TAIL = 'Atomics.store(words, at + TAIL, tail + count);';

export const CREW_MUTANTS = [
  mutant('a full queue is written over', QUEUE, 'if (room > 0) return room;', 'return this.capacity;'),
  mutant(
    'the tail moves before the items are written',
    QUEUE,
    'const tail = words[at + TAIL];',
    `const tail = words[at + TAIL]; ${TAIL} step('crew: early');`,
  ),
  mutant(
    'the head moves before the items are read',
    QUEUE,
    "step('crew: items seen');",
    "Atomics.store(words, at + HEAD, head + count); step('crew: items seen');",
  ),
  mutant('no second look at a full queue', QUEUE, 'return this.capacity - this.size();', 'return 0;'),
  mutant('nobody rings when there is room', QUEUE, 'ring(words, this.sender);'),
  mutant(
    'a thread that waits for room does not empty its own queues',
    EXCHANGE,
    '    this.collectArrivals(false);\n',
  ),

  mutant(
    'references are counted after they are put',
    EXCHANGE,
    `${COUNT}\n        ${PUT}`,
    `${PUT} ${COUNT}`,
  ),
  mutant(
    'an idle receiver subtracts before it counts itself',
    EXCHANGE,
    'Atomics.add(this.words, BUSY, (wasIdle ? 1 : 0) - count);',
    "Atomics.sub(this.words, BUSY, count); step('crew: between'); if (wasIdle) Atomics.add(this.words, BUSY, 1);",
  ),
  mutant('a thread ends as soon as it has no work', EXCHANGE, 'Atomics.load(words, BUSY) === 0', 'true'),
  mutant('a thread rests with a full outbox', EXCHANGE, 'outbox.length === 0', 'true'),
  mutant('nobody rings at the end', EXCHANGE, 'seat < this.owners; seat++) ring', 'false; ) ring'),
  mutant('nobody tells the coordinator that it is alone', EXCHANGE, 'left === 1', 'false'),
  mutant('the coordinator works alone beside others', EXCHANGE, 'Atomics.load(words, BUSY) === 1', 'true'),
  mutant('a helper keeps its odd references', EXCHANGE, 'if (!leads) this.passOnOddments();'),
  mutant('each thread keeps what it finds', collector('crew/sorter.ts'), '? 1 : 0', '? 1 : 1'),

  mutant('repeats that are held back are lost', EXCHANGE, 'this.sorter.flush();'),
  mutant(
    'the first reference of a job repeats one of the last',
    collector('crew/sorter.ts'),
    'this.recent.fill(0);',
  ),
  mutant('bundles are not counted', collector('tracer.ts'), 'counts.addBundles();', ';'),

  mutant(
    'threads leave in mid-cycle',
    collector('crew/staffing.ts'),
    'this.inCycle = this.available(wanted);',
    'this.inCycle = Math.min(wanted, this.ready());',
  ),
  mutant("a helper does not learn the view's epoch", collector('view.ts'), 'crew.copied'),
  mutant("a helper does not learn the candidates' tag", collector('candidates.ts'), 'crew.copied'),
  mutant('a helper keeps its candidates', collector('candidates.ts'), 'crew.gathered(() => this.filling);'),
  mutant(
    'a helper keeps its zero-count table',
    collector('reclaimer.ts'),
    'crew.gathered(() => this.table);',
  ),
  mutant('a helper keeps its blocks', collector('cells.ts'), 'crew.gathered(() => this.touched);'),
  mutant(
    'a helper keeps what it has uncovered',
    collector('cells.ts'),
    'crew.gathered(() => this.freedCovers);',
  ),
  mutant(
    'a helper keeps its early arrivals',
    collector('tracer.ts'),
    'parts.crew.gathered(() => this.earlyArrivals);',
    '',
    { plan: 'age-oriented', view: 'sliding', cycles: 'trial-deletion' },
  ),
].map((each) => ({ ...each, name: `crew: ${each.name}`, collectorThreads: 3 }));
