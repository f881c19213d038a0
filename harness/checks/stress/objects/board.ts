/** What the threads of a schedule tell each other outside the heap. Only the thread that has the turn touches it. */

const CLOCK = 0;
const TICKET_COUNT = 1;
/** The player that is inside the mutex, or 0. */
const GUARDED = 2;
const FIRST_LIST = 4;
/** Each player's list is a count, and then addresses. */
const LIST_WORDS = 1024;
const FIRST_TICKET = FIRST_LIST + 4 * LIST_WORDS;
/** Each ticket is its item's id, its length, and then its characters. */
const TICKET_WORDS = 64;

export interface Posted {
  readonly ticket: string;
  readonly item: string;
}

export class Board {
  private readonly words: Int32Array;

  constructor(buffer: SharedArrayBuffer) {
    this.words = new Int32Array(buffer);
  }

  /** A time that is later than any before. */
  tick(): number {
    return ++this.words[CLOCK];
  }

  /** Says which objects a player may still use. */
  publish(player: number, addresses: readonly number[]): void {
    if (addresses.length >= LIST_WORDS) throw new Error('a player holds more than the board can list');
    this.words.set([addresses.length, ...addresses], FIRST_LIST + player * LIST_WORDS);
  }

  heldBy(player: number): Int32Array {
    const at = FIRST_LIST + player * LIST_WORDS;
    return this.words.subarray(at + 1, at + 1 + this.words[at]);
  }

  post({ ticket, item }: Posted): void {
    const characters = [...ticket].map((character) => character.charCodeAt(0));
    const at = FIRST_TICKET + this.words[TICKET_COUNT]++ * TICKET_WORDS;
    this.words.set([Number(item.slice(1)), characters.length, ...characters], at);
  }

  tickets(): Posted[] {
    const { words } = this;
    return Array.from({ length: words[TICKET_COUNT] }, (_, i) => {
      const at = FIRST_TICKET + i * TICKET_WORDS;
      return {
        item: `#${words[at]}`,
        ticket: String.fromCharCode(...words.subarray(at + 2, at + 2 + words[at + 1])),
      };
    });
  }

  /** Notes who is inside the mutex, and returns who was. */
  swapGuarded(player: number): number {
    return Atomics.exchange(this.words, GUARDED, player);
  }
}
