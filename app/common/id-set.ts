import { byteColumn, grown, intColumn } from './columns.ts';

/** A set of small integer ids that lists them in the order added, and clears in time proportional to its size. */
export class IdSet {
  size = 0;
  /** The first `size` entries are the members. */
  ids = intColumn(16);
  private isMember = byteColumn(16);

  has(id: number): boolean {
    return id < this.isMember.length && this.isMember[id] === 1;
  }

  /** Returns whether the id is new. */
  add(id: number): boolean {
    if (id >= this.isMember.length) this.isMember = grown(this.isMember, id + 1);
    if (this.isMember[id]) return false;
    this.isMember[id] = 1;
    if (this.size === this.ids.length) this.ids = grown(this.ids, this.size + 1);
    this.ids[this.size++] = id;
    return true;
  }

  addAll(other: IdSet): this {
    for (let index = 0; index < other.size; index++) this.add(other.ids[index]);
    return this;
  }

  members(): Int32Array {
    return this.ids.subarray(0, this.size);
  }

  clear(): void {
    for (let index = 0; index < this.size; index++) this.isMember[this.ids[index]] = 0;
    this.size = 0;
  }
}
