import { createHeap } from 'slideheap';

const heap = await createHeap();
heap.root.bank = { ann: 10, bob: 0, mutex: heap.createMutex(), log: heap.createChannel(100) };

const { bank } = heap.root;
const transfer = () => {
  bank.ann -= 3;
  bank.bob += 3;
};
bank.mutex.withLock(transfer, { recover: () => Object.assign(bank, { bob: 10 - bank.ann }) });

bank.log.send({ amount: 3 });
bank.log.close();
for await (const entry of bank.log) console.log(entry); // prints { amount: 3 }
await heap.close();
