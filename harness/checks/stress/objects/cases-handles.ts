/** The life of a handle on its thread: its batch, its scope, its pin and its ticket. */
import { CHUNK_ANCHORS } from '@slideheap/heap';
import { CARRIAGE, type Loan, type Mutex } from '@slideheap/objects';
import { codeOf } from '../../../run/errors.js';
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

/** The loan is left in the root, and nothing else holds item 10. */
function lend(user: User): void {
  user.create('#10');
  user.heap.root.loan = [...user.heap[CARRIAGE]().lend(user.target('#10'))];
  user.release('#10');
  user.hands.endCall();
}

function loanOf({ heap }: User): Loan {
  return heap.scope(() => heap.toJS(heap.root.loan as Loan));
}

function endLoan(user: User): void {
  user.heap[CARRIAGE]().endLoan(loanOf(user));
}

function borrow(user: User): void {
  user.identify(user.heap[CARRIAGE]().borrow(loanOf(user)));
  user.call('#10', 'read', 'a');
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

  'handles whose objects are garbage go in the middle of a job': {
    moves: [
      first.does(keepOneOfTwo),
      first.does((user) => user.relieve()),
      // To find a single is to read its weak reference, whose target JavaScript then holds until the job ends.
      first.does((user) => user.call('#10', 'write', 'a', '#10')),
      first.does((user) => user.call('#10', 'read', 'a')),
      first.does((user) => user.hands.drop('#10')),
      first.does((user) => user.relieve()),
      first.does(({ hands }) => hands.checkAnchors()),
    ],
  },

  'dropped handles last the job if the root leads to their objects, or a handle in use does': {
    moves: [
      first.does((user) => {
        user.call('record', 'read', 'b');
        for (const item of ['#10', '#11']) user.create(item);
        user.call('#10', 'write', 'a', '#11');
        user.sureToBeReached = ['#1', '#11'];
        for (const item of [...user.sureToBeReached, 'record']) user.hands.drop(item);
        user.relieve();
        user.sureToBeReached = [];
        user.call('record', 'read', 'b');
        user.call('#10', 'read', 'a');
      }),
    ],
  },

  'only a loan holds an object, and ends just after the borrower has read it': {
    moves: [
      first.does(lend),
      collector.collectsAll(),
      second.does(borrow, 'loan: read'),
      first.does(endLoan),
      collector.goesOn(),
      second.goesOn(),
      collector.collectsAll(),
      second.does(calls('#10', 'read', 'a')),
    ],
  },

  'a loan that has ended is refused': {
    moves: [
      first.does(lend),
      first.does(endLoan),
      collector.collectsAll(),
      second.does((user) => {
        try {
          borrow(user);
        } catch (error) {
          if (codeOf(error) === 'ERR_BAD_TICKET') return;
          throw error;
        }
        throw new Error('a loan that had ended was borrowed');
      }),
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
        // A batch is split once it has survived two collections.
        for (let i = 0; i < 3; i++) await user.sweep();
        for (const [i, facade] of [...bystanders].entries())
          if (i % CHUNK_ANCHORS === 0) bystanders.delete(facade);
        await user.sweep(addOne);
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

  'only a view holds some bytes, past a scope and a turn, and is then dropped': {
    moves: [
      first.does((user) => user.view()),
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
        await user.sweep();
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
