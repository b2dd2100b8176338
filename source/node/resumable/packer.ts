import { isObject } from '../../support/guards';
import { flawOf } from './plain';

/** How deep a packed value may be nested. */
const DEEPEST = 32;

/** Writes large collections as plain JSON, where that brings them back the same. */
export class Packer {
  readonly lines: string[] = [];
  /** True if an object that was packed has been met elsewhere too, so that the lines must not be used. */
  hasCopiedShared = false;
  /** The objects that have been packed, and those that have been met outside the lines. */
  private readonly objects = new Set<object>();

  constructor(private readonly takesObjects: boolean) {}

  /** Must be told once of each object that is written in another way. */
  meet(object: object): void {
    if (this.takesObjects && !this.claim(object)) this.hasCopiedShared = true;
  }

  /** Gives the number of the new line, from 1, or `false` if JSON would change a member. */
  pack(...lists: unknown[][]): number | false {
    const claimed: object[] = [];
    if (lists.every((list) => this.areJson(list, claimed, 0))) return this.lines.push(JSON.stringify(lists));
    for (const object of claimed) this.objects.delete(object);
    return false;
  }

  private areJson(values: unknown[], claimed: object[], depth: number): boolean {
    for (const value of values) {
      if (typeof value === 'string' || typeof value === 'boolean' || value === null) continue;
      if (Number.isFinite(value) && !Object.is(value, -0)) continue;
      if (!this.takesObjects || !isObject(value) || depth === DEEPEST || flawOf(value) !== undefined)
        return false;
      const isArray = Array.isArray(value);
      if (!(isArray || Object.getPrototypeOf(value) === Object.prototype) || !this.claim(value)) return false;
      claimed.push(value);
      if (!this.areJson(isArray ? value : Object.values(value), claimed, depth + 1)) return false;
    }
    return true;
  }

  private claim(object: object): boolean {
    return this.objects.size < this.objects.add(object).size;
  }
}
