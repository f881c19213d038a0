/** The life of a handle on its thread: its batch, its scope, its pin and its ticket. */
import { CHUNK_ANCHORS } from '@slideheap/heap';
import type { Mutex } from '@slideheap/objects';
import { collector } from '../../schedules/script.js';
import { bothHold, type Cases, calls, first, second } from './moves.js';
import type { User } from './user.js';

/** More than the empty pages that a thread keeps, and than it sweeps in one turn. */
const MANY_PAGES = 19;

/** One batch, in which item 10 lives and item 11 is dead. */
function keepOneOfTwo(user: User): void {
  user.create('#10');
  user.create('#11');
  user.hands.drop('#11');
}

function redeem(user: User): void {
  for (const posted of user.setting.board.tickets()) user.redeem(posted);
}

function issueAndRelease(item: string): (user: User) => void {
  return (user) => {
    user.create(item);
    user.issueTicket(item);
    user.release(item);
  };
}

export const HANDLES: Cases = {
  "an object is read again after its released handle's anchor has become another's": {
    moves: [
      first.does((user) => {
        user.call('record', 'read', 'b');
        user.release('#1');
        user.create('#10');
        user.call('record', 'read', 'b');
      }),
    ],
  },

  'a second handle of an object is released, and the first stays': {
    moves: [
      first.does((user) => {
        user.fetch<Mutex>('mutex').withLock(() => {});
        user.fetch('mutex');
      }),
    ],
  },

  'an object is read again after its batch has died, and before the sweep': {
    moves: [
      first.does(async (user) => {
        user.call('record', 'read', 'b');
        for (const token of ['record', '#1']) user.hands.drop(token);
        await user.turn();
        user.collectHandles();
        user.call('record', 'read', 'b');
        await user.turn();
        user.call('record', 'read', 'b');
      }),
    ],
  },

  'a batch survives for the sake of one handle, and is split': {
    moves: [
      first.does(keepOneOfTwo),
      first.does((user) => user.settle()),
      ...collector.finishes(2),
      first.does(calls('#10', 'write', 'b', '#10')),
      first.does(calls('#10', 'read', 'b')),
    ],
  },

  'a batch is split in the middle of a job': {
    moves: [
      first.does(keepOneOfTwo),
      first.does((user) => user.relieve()),
      first.does(({ hands }) => hands.checkAnchors()),
      // To find a single is to read its weak reference, whose target JavaScript then holds until the job ends.
      first.does((user) => user.call('#10', 'write', 'a', '#10')),
      first.does((user) => user.call('#10', 'read', 'a')),
      first.does((user) => user.hands.drop('#10')),
      first.does((user) => user.relieve()),
      first.does(({ hands }) => hands.checkAnchors()),
    ],
  },

  'pages are given back, and their numbers and chunks are used again': {
    moves: [
      first.does((user) => {
        user.fetch('record');
        for (const item of ['#10', '#11'])
          user.scope(() => {
            for (let i = 0; i < MANY_PAGES * CHUNK_ANCHORS; i++) user.heap.create([]);
            user.create(item);
            return item;
          });
        user.hands.checkAnchors();
      }),
    ],
  },

  'a page is added in the middle of a sweep': {
    moves: [
      first.does(async (user) => {
        const { bystanders } = user.hands;
        const addOne = (): void => void bystanders.add(user.heap.create([]));
        while (bystanders.size < MANY_PAGES * CHUNK_ANCHORS) addOne();
        await user.settle();
        for (const [i, facade] of [...bystanders].entries())
          if (i % CHUNK_ANCHORS === 0) bystanders.delete(facade);
        await user.settle(addOne);
        bystanders.clear();
      }),
    ],
  },

  'a scope ends with one handle that is older, one kept, one returned and one of its own': {
    moves: [
      first.does((user) => {
        user.create('#10');
        user.scope(() => {
          user.create('#11');
          user.scope(() => {
            for (const item of ['#12', '#13', '#14']) user.create(item);
            user.keep('#12');
            return '#13';
          });
        });
      }),
    ],
  },

  'the anchor of a handle that a scope has released passes to one that is kept': {
    moves: [
      first.does((user) =>
        user.scope(() => {
          user.create('#10');
          user.release('#10');
          user.create('#11');
          user.keep('#11');
        }),
      ),
    ],
  },

  'a task ends, a turn after it has taken a handle': {
    moves: [
      first.does((user) =>
        user.task(async () => {
          user.create('#10');
          await user.turn();
          user.call('#10', 'read', 'a');
        }),
      ),
    ],
  },

  'an unwrapped object is dropped, and its thread lets go of dead handles': {
    moves: [
      first.does((user) => {
        user.create('#10');
        user.unwrap('#10');
        user.relieve();
      }),
      ...collector.finishes(3),
    ],
  },

  'only a view holds some bytes, past a scope, a task and a turn, and is then dropped': {
    moves: [
      first.does((user) => user.task(async () => user.view())),
      first.does((user) => user.settle()),
      first.does((user) => user.relieve()),
      ...collector.finishes(3),
      first.does((user) => user.dropView()),
    ],
  },

  'a view is made and dropped in a turn that takes no handle outside a scope': {
    moves: [
      first.does(async (user) => {
        await user.settle();
        user.view();
        user.dropView();
        await user.settle();
      }),
    ],
  },

  'only a ticket holds an object, and each thread has issued its first': {
    moves: [
      first.does(issueAndRelease('#10')),
      second.does(issueAndRelease('#11')),
      collector.collectsAll(),
      second.does(redeem),
      first.does(redeem),
    ],
  },

  'two threads redeem one ticket': {
    moves: [
      first.does(issueAndRelease('#10')),
      first.does(redeem, 'ticket: taken'),
      second.tries(redeem),
      first.goesOn(),
      second.goesOn(),
    ],
  },

  'two threads add to one property': {
    moves: [
      ...bothHold('record'),
      first.does(calls('record', 'addTo', 'a', 1), 'store: dirty'),
      second.tries(calls('record', 'addTo', 'a', 1)),
      first.goesOn(),
      second.goesOn(),
    ],
  },
};
