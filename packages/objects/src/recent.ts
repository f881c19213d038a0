/**
 * What one thread has lately found in one Map. A loop that reads a quiet Map again and again then pays for one
 * native lookup, in the place of a hash, a comparison and several misses of the cache.
 *
 * It holds while the Map's `VERSION` stays the same. Insertions leave that alone, for only what was found is remembered.
 */
import { type Handle, handleOf, RELEASED } from './handle.js';

/** Lookups at one version before it seems worth remembering any. */
const QUIET_LOOKUPS = 64;
const MAX_REMEMBERED = 1 << 18;

export class Recent {
  private version = 1;
  private lookups = 0;
  private found: Map<unknown, Handle> | undefined;

  /** `version` is the Map's, read before any lookup. */
  recall(version: number, key: unknown): object | undefined {
    if (version !== this.version) {
      this.forget();
      this.version = version;
    }
    const handle = this.found?.get(key);
    return handle !== undefined && handle.object !== RELEASED ? handle.facade : undefined;
  }

  /** If the Map has changed since `recall`, the next one forgets this again. */
  remember(key: unknown, value: unknown): void {
    if (this.version & 1 || typeof key === 'object' || ++this.lookups < QUIET_LOOKUPS) return;
    const handle = handleOf(value);
    if (handle?.isScoped !== false) return;
    if (this.found === undefined) {
      this.found = new Map();
      handle.realm.handles.forgetAtEndOfTurn(this);
    }
    if (this.found.size < MAX_REMEMBERED) this.found.set(key, handle);
  }

  forget(): void {
    this.found = undefined;
    this.lookups = 0;
  }
}
