/**
 * What the phases know of the collector's threads. Each thread builds the same phases, in the same order, and they
 * declare here their jobs and the state that goes with one:
 *
 *     coordinator --the job, its share of the input, what is `copied`--> helper
 *     coordinator <--what is `gathered` and `summed`-- helper
 *
 * So between jobs the coordinator has all that lasts, and may touch any object. A helper keeps only references that a
 * later job of the same cycle will take, and for that reason no thread leaves in mid-cycle.
 */
import { blockOf } from '@slideheap/heap';
import { IntStack } from '../int-stack.js';
import { Bell } from './bell.js';
import type { Board } from './board.js';
import { Exchange } from './exchange.js';

/** The kinds of input, each with the stripe of an item, given a stripe's size. */
export const STRIPES = {
  objects: (object: number, stripe: number): number => blockOf(object) >> stripe,
  blocks: (block: number, stripe: number): number => block >> stripe,
  /** Any thread can read a chunk of the log. */
  chunks: (chunk: number): number => chunk,
} as const;

export interface Job {
  readonly input: keyof typeof STRIPES;
  /** Does one thread's part. It must leave `share` as it is. */
  body(share: IntStack, flag: boolean): void;
}

export type StartJob = (list: IntStack, flag?: boolean) => void;
export type Numbers = Record<string, number>;

export abstract class Owner {
  readonly exchange: Exchange;
  protected readonly bell: Bell;
  protected readonly jobs: Job[] = [];
  protected readonly settings: Numbers[] = [];
  protected readonly totals: Numbers[] = [];
  protected readonly lists: (() => IntStack)[] = [];
  /** This thread's share of the present job's input. */
  protected readonly share = new IntStack();

  constructor(
    readonly board: Board,
    seat: number,
    watch?: () => void,
  ) {
    this.bell = new Bell(board, seat, watch);
    this.exchange = new Exchange(board, seat, this.bell);
  }

  /** Declares a job. The result runs `body` on each thread, with the entries of `list` that it owns, and waits for all. */
  job(input: Job['input'], body: Job['body']): StartJob {
    const index = this.jobs.push({ input, body }) - 1;
    return (list: IntStack, flag = false): void => this.run(index, list, flag);
  }

  /** Each helper's record gets the coordinator's values before a job. */
  copied<Record extends Numbers>(record: Record): Record {
    this.settings.push(record);
    return record;
  }

  /** After a job, each helper's values are added to the coordinator's. */
  summed<Record extends Numbers>(record: Record): Record {
    this.totals.push(record);
    return record;
  }

  /** After a job, each helper's items move to the coordinator's list. */
  gathered(list: () => IntStack): void {
    this.lists.push(list);
  }

  protected abstract run(job: number, list: IntStack, flag: boolean): void;
}

export function valuesOf(records: readonly Numbers[]): number[] {
  return records.flatMap((record) => Object.values(record));
}

/** Replaces each value of the records, in the order of `valuesOf`. */
export function changeValues(
  records: readonly Numbers[],
  change: (value: number, i: number) => number,
): void {
  let i = 0;
  for (const record of records) for (const key of Object.keys(record)) record[key] = change(record[key], i++);
}
