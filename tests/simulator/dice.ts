// Seeded chance. A case is drawn from a list of rolls, so a shorter or lower list draws a simpler case.

/** Gives a whole number below `sides`. */
export type Roll = (sides: number) => number;

/** Each roll is a hash of the seed and a counter. */
export function rollsFrom(seed: number): Roll {
  const mix = (bits: number) => Math.imul(bits ^ (bits >>> 16), 0x45d9f3b);
  let state = mix(mix(seed));
  return (sides) => Math.floor(((mix(mix(mix((state = (state + 0x9e3779b9) | 0)))) >>> 0) / 2 ** 32) * sides);
}

/** Draws settings, and remembers its rolls. A roll of 0 always gives the plainest choice. */
export class Dice {
  readonly rolls: number[] = [];
  /** Which rolls drew each element that a list could do without. */
  private readonly elements: [start: number, count: number][] = [];

  constructor(private readonly roll: Roll) {}

  static repeating(rolls: number[]): Dice {
    let index = 0;
    return new Dice((sides) => Math.min(rolls[index++] ?? 0, sides - 1));
  }

  between(least: number, most: number): number {
    const rolled = this.roll(most - least + 1);
    this.rolls.push(rolled);
    return least + rolled;
  }

  oneIn(count: number): boolean {
    return this.between(1, count) === count;
  }

  oneOf<const T>(choices: readonly T[]): T {
    return choices[this.between(0, choices.length - 1)] as T;
  }

  /** One time in `count`, what `draw` gives. */
  maybe<T>(count: number, draw: () => T): T | undefined {
    return this.oneIn(count) ? draw() : undefined;
  }

  /** Each length is as likely as any other. */
  listOf<T>(least: number, most: number, draw: () => T): T[] {
    const list: T[] = [];
    for (let start = this.rolls.length; ; start = this.rolls.length) {
      const goesOn = this.between(0, list.length < least ? 0 : most - list.length) > 0;
      if (!goesOn && list.length >= least) return list;
      list.push(draw());
      this.elements.push([start, this.rolls.length - start]);
    }
  }

  /** The lists of rolls that are one change simpler than this one's, the boldest changes first. */
  *simplerRolls(): Generator<number[]> {
    const { rolls } = this;
    for (const [start, count] of this.elements.toSorted((a, b) => b[1] - a[1]))
      yield rolls.toSpliced(start, count);
    for (const [index, rolled] of rolls.entries()) if (rolled > 0) yield rolls.with(index, 0);
  }

  /** Shrinking takes only such steps, and so comes to an end. */
  isSimplerThan({ rolls: others }: Dice): boolean {
    const { rolls } = this;
    if (rolls.length !== others.length) return rolls.length < others.length;
    const index = rolls.findIndex((rolled, place) => rolled !== others[place]);
    return index !== -1 && (rolls[index] as number) < (others[index] as number);
  }
}
