import { Trait } from '../../core/flag';
import { type Inquiry, type Nature, STATELESS, type Wait } from '../../core/nature';
import { Transform } from '../../core/stage';
import { Stream } from '../../stream/stream';
import { check, checkCount, checkOptions } from '../../support/arguments';

export interface WindowOptions {
  /** How many values each window starts after the previous one. 1 by default. */
  step?: number;
}

/**
 * Emits a sliding window of the last `size` values.
 *
 * Each window is a new array, and only full ones are emitted. Errors pass at once.
 *
 * @example
 * _([1, 2, 3, 4]).window(3).toArray(console.log);
 * // => [ [ 1, 2, 3 ], [ 2, 3, 4 ] ]
 */
export function window<T>(this: Stream<T>, size: number, options: WindowOptions = {}): Stream<T[]> {
  checkCount('window', 'size', size);
  check(size < Infinity, 'window', 'size', 'finite', size);
  checkOptions('window', options, ['step']);
  const { step = 1 } = options;
  checkCount('window', 'step', step);
  return new Stream(new WindowStage(this, size, step));
}

export class WindowStage<T> extends Transform<T, T[]> {
  private values: T[] = [];
  /** How many values lie between the last window and the next. */
  private gap = 0;

  constructor(
    source: Stream<T>,
    private readonly size: number,
    private readonly step: number,
  ) {
    super('window', source, Trait.Passive);
  }

  get nature(): Nature {
    const restore = (saved: [T[], number]): void => void ([this.values, this.gap] = saved);
    const remembers = { save: () => [this.values, this.gap], restore };
    return { ...STATELESS, holds: this.untilClear.bind(this), remembers };
  }

  /** @compiled */
  override value(value: T): void {
    const { size, step, values } = this;
    if (this.gap-- > 0 || values.push(value) < size) return;
    this.values = values.slice(step);
    this.gap = step - size;
    this.output.send(values);
  }

  /** A value is held until the last window that has it is sent. Each window takes the array with it. */
  private *untilClear({ savesState }: Inquiry): Wait {
    if (savesState) return;
    for (let left = this.values.length; left > 0; left -= this.step) {
      const { values } = this;
      while (this.values === values) yield;
    }
  }
}
