import { HEADER, NUMBERED, type NumberedImage } from '@slideheap/heap';
import type { Id } from './model.js';

/** Holds the ids in a schedule's snapshots against the model: an object has one id, and an id has one object. */
export class IdReferee {
  private readonly ids = new Map<Id, number>();
  private readonly owners = new Map<number, Id>();
  private readonly addresses = new Set<number>();

  /** `objects` are the model's that are not freed, with their addresses. Returns what the image shows, for `Script.shows`. */
  check(image: NumberedImage, objects: Iterable<readonly [Id, number]>): string[] {
    const copy = new Int32Array(image.blocks);
    const shown: string[] = [];
    for (const [object, address] of objects) {
      const id = -copy[address];
      if (!(copy[address + HEADER] & NUMBERED)) continue;
      if ((this.ids.get(object) ?? id) !== id) throw new Error(`object ${object} has lost its id`);
      if ((this.owners.get(id) ?? object) !== object)
        throw new Error(`object ${object} has the id of object ${this.owners.get(id)}`);
      if (this.ids.has(object)) shown.push('ids: kept');
      else if (this.addresses.has(address)) shown.push('ids: cell used again');
      this.ids.set(object, id);
      this.owners.set(id, object);
      this.addresses.add(address);
    }
    return shown;
  }
}
