import {
  ACCOUNTS_VERSION,
  ANCHOR_SUPPLY,
  BLOCK_SUPPLY,
  CHUNK_SUPPLY,
  DOORBELL,
  EPOCH_MASK,
  FINISHED,
  FULL_FINISHED,
  FULL_STARTED,
  HANDLE_ALARM,
  type HeapMemory,
  LAST_BIRTH,
  LAST_CYCLE,
  OPENED,
  PROGRESS,
  QUEUE_ATTEMPTS,
  QUEUE_PLACES,
  REQUEST,
  recordOf,
  SEQUENCE_MASK,
  SEQUENCE_SHIFT,
  STAMP,
  STARTED,
  setBirth,
  type ThreadSlot,
} from '@slideheap/heap';
import { PLAYERS } from './job.js';

/** Sets each counter of a new heap to where it is about to wrap. `variant` says how near, and whether at 2³¹ or at 2³². */
export function age(heap: HeapMemory, variant: number): void {
  const { words, accounts } = heap;
  const nearly = (variant & 1 ? 2 ** 31 : 2 ** 32) - 2 * (1 + ((variant >> 1) % 3));
  const supplies = Array.from({ length: OPENED + 1 }, (_, kind) => BLOCK_SUPPLY + kind);
  const stamps = PLAYERS.map((player) => recordOf(heap, (player - 1) as ThreadSlot) + STAMP);
  const cycles = [STARTED, FINISHED, FULL_STARTED, FULL_FINISHED];
  const others = [QUEUE_PLACES, QUEUE_ATTEMPTS, HANDLE_ALARM, DOORBELL, PROGRESS, ACCOUNTS_VERSION];
  for (const counter of [...cycles, ...others, CHUNK_SUPPLY, ANCHOR_SUPPLY, ...supplies, ...stamps])
    words[counter] = nearly;
  accounts[LAST_CYCLE] = nearly;
  setBirth(words, 0, LAST_BIRTH + (variant % 5));
  words[REQUEST] = ((SEQUENCE_MASK - (variant % 20)) << SEQUENCE_SHIFT) | (EPOCH_MASK - (variant % 4));
}
