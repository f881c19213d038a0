/** What waiters cost: many pending sends, and many receivers to which nothing is sent. */
import { setTimeout as sleep } from 'node:timers/promises';
import { createHeap, type Heap } from 'slideheap';
import { processorMs, type Round, requireSame } from './timing.js';

const RECEIVERS = 2000;
const IDLE_MS = 2000;

/** Microseconds for each value, when all sends are pending from the start. */
async function pendingSends(heap: Heap, count: number): Promise<number> {
  const channel = heap.createChannel<number>(16);
  let received = 0;
  const ms = await processorMs(async () => {
    void Promise.all(Array.from({ length: count }, (_, n) => channel.sendAsync(n))).then(() =>
      channel.close(),
    );
    for await (const _ of channel) received++;
  });
  requireSame('the number of values', received, count);
  return (ms * 1000) / count;
}

/** The percentage of a core that the process takes. */
async function idleReceivers(heap: Heap, channelCount: number): Promise<number> {
  const channels = Array.from({ length: channelCount }, () => heap.createChannel(1));
  const waits = Array.from({ length: RECEIVERS }, (_, i) => channels[i % channelCount].receiveAsync());
  await sleep(IDLE_MS);
  const ms = await processorMs(() => sleep(IDLE_MS));
  for (const channel of channels) channel.close();
  await Promise.all(waits);
  return (ms / IDLE_MS) * 100;
}

export async function waits(): Promise<Round> {
  const heap = await createHeap();
  await pendingSends(heap, 20_000);
  const round = {
    'one of 10,000 pending sends, µs': await pendingSends(heap, 10_000),
    'one of 100,000 pending sends, µs': await pendingSends(heap, 100_000),
    '2,000 idle receivers of one channel, % of a core': await idleReceivers(heap, 1),
    '2,000 idle receivers of a channel each, % of a core': await idleReceivers(heap, RECEIVERS),
  };
  await heap.close();
  return round;
}
