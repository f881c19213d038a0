/** The atomic steps on shared values. Each takes handles and JavaScript's values, and gives the same. */
import { CLOSING, REQUEST } from '@slideheap/heap';
import type { RawMutator } from '@slideheap/mutator';
import { createAssignments } from '../copy/assignments.js';
import { createConstants } from '../copy/constants.js';
import { createBuilder } from '../copy/copy-in.js';
import { createExporter } from '../copy/copy-out.js';
import { createDrafter } from '../copy/drafter.js';
import { createInstants } from '../copy/instants.js';
import { createLeaves } from '../copy/leaves.js';
import type { Handle } from '../handles/handle.js';
import type { Handles } from '../handles/handles.js';
import type { LevelHost } from '../handles/host.js';
import type { Stored } from '../stored/index.js';
import { createBytes } from './bytes.js';
import { createChannels } from './channels.js';
import { createConditions } from './conditions.js';
import { createCopying } from './copying.js';
import { createElements } from './elements.js';
import { createEntries } from './entries.js';
import { createGate } from './gate.js';
import { createIsolation } from './isolation.js';
import { createLoans } from './loans.js';
import { createMutexes } from './mutexes.js';
import { createProperties } from './properties.js';
import { createRawPlaces } from './raw-places.js';
import { createRunner } from './runner.js';
import { createScans } from './scans.js';
import { createSimpleValues } from './simple-values.js';
import { createSorting } from './sorting.js';
import { createTickets } from './tickets.js';
import { createTransactions } from './transactions.js';
import { createUpdates } from './updates.js';
import { createViews } from './views.js';
import { createWaiting } from './waiting.js';

/** `rootHandle` gives the handle of `heap.root`, which is made after these. */
export function createOperations(
  m: RawMutator,
  stored: Stored,
  handles: Handles,
  host: LevelHost,
  rootHandle: () => Handle,
) {
  const { words, heap } = m;
  const { anchors } = stored;
  const isOurs = (handle: Handle): boolean => handle.owner === rootHandle().owner;
  const leaves = createLeaves(stored);
  const instants = createInstants(anchors, stored);
  const draft = createDrafter({ shapes: stored.shapes.table, heap, isOurs });
  const assignments = createAssignments(draft, stored.journal);
  const constants = createConstants(m, stored, host);
  const build = createBuilder(m, stored, constants);
  const copyOut = createExporter(
    m,
    anchors,
    stored,
    instants,
    leaves,
    constants,
    (object) => handles.obtain(object).facade,
  );
  const waiting = createWaiting(m, host, handles);
  const gate = createGate(m, stored, waiting, rootHandle);
  const isolation = createIsolation(m, stored, gate);
  const runner = createRunner(m, stored, handles, copyOut, constants, isolation, () => rootHandle().facade);
  const mutexes = createMutexes(m.locks, words, runner, waiting);
  const properties = createProperties(stored, runner, build, assignments, instants);
  const elements = createElements(stored, runner, build, assignments);
  const rawPlaces = createRawPlaces(stored, runner, isolation, build, assignments);
  const entries = createEntries(stored, runner, draft, build, assignments);
  return {
    isClosed: (): boolean => m.detached === true || (words[REQUEST] & CLOSING) !== 0,
    release: handles.release,
    addLink: handles.links.add,
    /** A handle that only the caller has, and must release. */
    duplicate: (handle: Handle): Handle => runner.run(() => handles.duplicate(handle)),
    prepareStreams: host.prepareStreams,
    assignments,
    runner,
    isolation,
    transactions: createTransactions(m, stored, gate, isolation),
    properties,
    elements,
    entries,
    scans: createScans(m, stored, runner),
    updates: createUpdates(stored, runner, build, properties, entries, rawPlaces, assignments),
    sort: createSorting(stored, runner, instants),
    tickets: createTickets(m, stored, runner),
    loans: createLoans(m, anchors, runner),
    channels: createChannels(stored, runner, draft, build, elements, waiting),
    mutexes,
    conditions: createConditions(stored.cells, runner, mutexes, waiting),
    rawPlaces,
    /** For the accessors of fields, which read and write numbers by themselves. */
    mutator: m,
    simpleValues: createSimpleValues(stored, runner, leaves),
    bytes: createBytes(heap, stored, runner, isolation),
    views: createViews(heap.binary.buffer, stored, runner, handles),
    copying: createCopying(stored.cells.mutator, runner, draft, build, copyOut),
  };
}

export type Operations = ReturnType<typeof createOperations>;
