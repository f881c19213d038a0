/**
 * A load that keeps changing, to try the pacer. An operation makes one message, and the phase decides how long that
 * lives: for a fixed time in a queue, not at all, or in an archive that grows tenfold and is then cut back at once.
 */
import { arrayOf, globalSlot, type Mutator, NULL, type Ref, ref, struct } from 'slideheap';
import { mix } from './random.js';
import { type BuiltInWorkload, type Context, expectEqual } from './workload.js';

const Payload = arrayOf('int32');
/** It points back at its message, so counting alone frees neither. */
const Receipt = struct('Receipt', { message: ref('Message'), checksum: 'int32' });
export const Message = struct('Message', {
  number: 'int32',
  next: ref('Message'),
  receipt: Receipt,
  payload: Payload,
});
export const Queue = struct('Queue', { length: 'int32', oldest: Message, newest: Message });
const Queues = arrayOf(Queue);
/** For each thread, its queue and then its archive. */
export const queues = globalSlot('phases.queues', Queues);

type MessageRef = Ref<'Message'>;
type QueueRef = Ref<'Queue'>;

const PAYLOAD_LENGTH = 17;
const MESSAGE_BYTES = 24 + 16 + 80;
const GROWTH = 10;
/** The phases in order, each with its number of operations as a multiple of the small archive's length. */
const PHASES = [
  ['queue', 10],
  ['scratch', 10],
  ['growth', GROWTH - 1],
  ['queue', 20],
  ['scratch', 10],
] as const;
/** The archive is cut back when this phase begins. */
const FALL = 4;
const QUEUE_SHARE = 1 / 4;

function newMessage(m: Mutator, number: number): MessageRef {
  const message = m.root(Message.new(m, { number, payload: Payload.new(m, PAYLOAD_LENGTH) }));
  m.setIntAt(m.load(message, Message.payload), PAYLOAD_LENGTH - 1, number);
  m.store(message, Message.receipt, Receipt.new(m, { message, checksum: mix(number, 0) }));
  m.unroot();
  return message;
}

function checkMessage(m: Mutator, message: MessageRef): void {
  const number = m.getInt(message, Message.number);
  const receipt = m.load(message, Message.receipt);
  expectEqual(m.load(receipt, Receipt.message), message, 'the message of a receipt');
  expectEqual(m.getInt(receipt, Receipt.checksum), mix(number, 0), 'the checksum of a receipt');
  expectEqual(m.getIntAt(m.load(message, Message.payload), PAYLOAD_LENGTH - 1), number, 'a payload');
}

function append(m: Mutator, queue: QueueRef, message: MessageRef): void {
  const newest = m.load(queue, Queue.newest);
  if (newest === NULL) m.store(queue, Queue.oldest, message);
  else m.store(newest, Message.next, message);
  m.store(queue, Queue.newest, message);
  m.setInt(queue, Queue.length, m.getInt(queue, Queue.length) + 1);
}

/** Drops the oldest messages, until `length` are left. That is at least 1. */
function shorten(m: Mutator, queue: QueueRef, length: number): void {
  for (let left = m.getInt(queue, Queue.length); left > length; left--) {
    const oldest = m.load(queue, Queue.oldest);
    checkMessage(m, oldest);
    m.store(queue, Queue.oldest, m.load(oldest, Message.next));
    m.setInt(queue, Queue.length, left - 1);
    m.safepoint();
  }
}

function checkQueue(m: Mutator, queue: QueueRef): void {
  let length = 0;
  for (let message = m.load(queue, Queue.oldest); message !== NULL; message = m.load(message, Message.next)) {
    checkMessage(m, message);
    m.safepoint();
    length++;
  }
  expectEqual(length, m.getInt(queue, Queue.length), 'the length of a queue');
}

/** Each thread has queues of its own, and its small archive holds `messages`. */
export function phasesWorkload(messages: number, threads: number): BuiltInWorkload {
  const queueLength = Math.ceil(messages * QUEUE_SHARE);
  const queueOf = (m: Mutator, index: number): QueueRef => m.loadAt(m.loadGlobal(queues), index);
  const at = { phase: 0, done: 0, number: 0 };
  const nextMessage = (m: Mutator): MessageRef => {
    at.number = (at.number + 1) | 0;
    return newMessage(m, at.number);
  };
  return {
    liveBytes: threads * (GROWTH * messages + queueLength) * MESSAGE_BYTES,
    operationsPerThread: messages * PHASES.reduce((sum, [, length]) => sum + length, 0),

    setup(m: Mutator): void {
      m.storeGlobal(queues, Queues.new(m, 2 * threads));
      for (let index = 0; index < 2 * threads; index++) {
        const queue = Queue.new(m);
        m.storeAt(m.loadGlobal(queues), index, queue);
      }
    },

    setupThread(m: Mutator, { thread }: Context): void {
      for (let i = 0; i < messages; i++) append(m, queueOf(m, 2 * thread + 1), nextMessage(m));
    },

    operation(m: Mutator, { thread }: Context): void {
      const [phase, length] = PHASES[at.phase];
      const queue = queueOf(m, 2 * thread);
      const archive = queueOf(m, 2 * thread + 1);
      if (at.phase === FALL && at.done === 0) shorten(m, archive, messages);
      const message = nextMessage(m);
      if (phase === 'scratch') checkMessage(m, message);
      else append(m, phase === 'queue' ? queue : archive, message);
      shorten(m, queue, queueLength);
      if (++at.done < length * messages) return;
      at.phase = (at.phase + 1) % PHASES.length;
      at.done = 0;
    },

    check(m: Mutator): void {
      for (let index = 0; index < 2 * threads; index++) checkQueue(m, queueOf(m, index));
    },

    teardown(m: Mutator): void {
      m.storeGlobal(queues, NULL);
    },
  };
}
