/**
 * A thread's raw handles. They are counted slots in a chain of one-slice arrays, whose first slots link the chain,
 * so a handshake marks one root however many there are. The chain is dropped with its last handle.
 */
import { FIRST_ELEMENT, HANDLES, HeapError, SLICE_SLOTS } from '@slideheap/heap';
import type { Builder } from './builder.js';
import { ANY_ARRAY } from './layout.js';

interface Place {
  readonly page: number;
  readonly at: number;
}

export class HandleTable {
  private vacant: Place[] = [];
  private held = 0;

  constructor(private readonly m: Builder) {}

  hold(object: number): HeldObject {
    const { m } = this;
    const place = this.occupy(object);
    return new HeldObject(object, () => m.isClosed() || m.mutate(() => this.vacate(place)));
  }

  /** A safepoint, which roots `object`. */
  private occupy(object: number): Place {
    const { m } = this;
    const place = m.withRoots([object], () => {
      m.safepoint();
      return this.vacant.pop() ?? this.addPage();
    });
    m.write(place.page, place.at, object);
    this.held++;
    return place;
  }

  private vacate(place: Place): void {
    const { m } = this;
    m.write(place.page, place.at, 0);
    this.vacant.push(place);
    if (--this.held > 0) return;
    this.vacant = [];
    m.words[m.record + HANDLES] = 0;
  }

  private addPage(): Place {
    const { m } = this;
    const page = m.newArray(ANY_ARRAY, SLICE_SLOTS);
    const link = page + FIRST_ELEMENT;
    m.write(page, link, m.words[m.record + HANDLES]);
    m.words[m.record + HANDLES] = page;
    for (let i = SLICE_SLOTS - 1; i > 1; i--) this.vacant.push({ page, at: link + i });
    return { page, at: link + 1 };
  }
}

export class HeldObject {
  constructor(
    private readonly object: number,
    private vacate: (() => void) | undefined,
  ) {}

  get ref(): number {
    if (this.vacate) return this.object;
    throw new HeapError(
      'ERR_HANDLE_RELEASED',
      'This handle was released. Read handle.ref before handle.release().',
    );
  }

  release(): void {
    const { vacate } = this;
    this.vacate = undefined;
    vacate?.();
  }
}
