/** The atomic steps on shared values. Each takes handles and JavaScript's values, and gives the same. */
import { CLOSING, REQUEST } from '@slideheap/heap';
import type { Anchors, RawMutator } from '@slideheap/mutator';
import { createBuilder } from '../copy/copy-in.js';
import { createExporter } from '../copy/copy-out.js';
import { createDrafter } from '../copy/drafter.js';
import { createLeaves } from '../copy/leaves.js';
import { createLostWrites } from '../copy/lost-writes.js';
import { createWarnings, type Warn } from '../copy/warnings.js';
import type { Handle } from '../handles/handle.js';
import type { Handles } from '../handles/handles.js';
import type { LevelHost } from '../handles/host.js';
import type { Stored } from '../stored/index.js';
import { createChannels } from './channels.js';
import { createContents } from './contents.js';
import { createCopying } from './copying.js';
import { createElements } from './elements.js';
import { createEntries } from './entries.js';
import { createMutexes } from './mutexes.js';
import { createProperties } from './properties.js';
import { createRawPlaces } from './raw-places.js';
import { createRunner } from './runner.js';
import { createScans } from './scans.js';
import { createTickets } from './tickets.js';
import { createUpdates } from './updates.js';
import { createViews } from './views.js';
import { createWaiting } from './waiting.js';

/** `rootHandle` gives the handle of `heap.root`, which is made after these. */
export function createOperations(
  m: RawMutator,
  anchors: Anchors,
  stored: Stored,
  handles: Handles,
  host: Pick<LevelHost, 'defer'>,
  warn: Warn,
  rootHandle: () => Handle,
) {
  const { words, heap } = m;
  const isOurs = (handle: Handle): boolean => handle.owner === rootHandle().owner;
  const runner = createRunner(m, stored.primitives, handles, () => rootHandle().facade);
  const warnings = createWarnings(warn);
  const lostWrites = createLostWrites(host, warnings);
  const leaves = createLeaves(stored);
  const draft = createDrafter({
    shapeWith: stored.shapes.shapeWith,
    maxBytes: heap.maxBytes,
    warnings,
    isOurs,
  });
  const build = createBuilder(m, stored);
  const copyOut = createExporter(m, anchors, stored, leaves, (object) => handles.obtain(object).facade);
  const waiting = createWaiting(m, handles.attend);
  const properties = createProperties(stored, runner, draft, build, lostWrites);
  const elements = createElements(stored, runner, draft, build, lostWrites);
  const entries = createEntries(stored, runner, draft, build, lostWrites);
  return {
    isClosed: (): boolean => m.detached === true || (words[REQUEST] & CLOSING) !== 0,
    release: handles.release,
    /** A handle that only the caller has, and must release. */
    duplicate: (handle: Handle): Handle => runner.run(() => handles.duplicate(handle)),
    runner,
    waiting,
    properties,
    elements,
    entries,
    scans: createScans(m, stored, runner),
    updates: createUpdates(stored, runner, draft, build, properties, entries, lostWrites),
    tickets: createTickets(m.attachment.id, stored, runner),
    channels: createChannels(stored, runner, draft, build, elements, waiting),
    mutexes: createMutexes(m.locks, stored.cells, runner, waiting),
    rawPlaces: createRawPlaces(stored, runner, draft, build),
    contents: createContents(heap.bytes, stored, runner, leaves),
    views: createViews(heap.bytes.buffer, stored, runner, handles),
    warnings,
    copying: createCopying(stored.cells.mutator, runner, draft, build, copyOut),
  };
}

export type Operations = ReturnType<typeof createOperations>;
