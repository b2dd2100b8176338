import { Trait } from '../../core/flag';
import { fieldsAsMemory, type Inquiry, type Nature, STATELESS, type Wait } from '../../core/nature';
import { sendOrFinish, Transform } from '../../core/stage';
import { mapped } from '../../stages/steps';
import { Waiting } from '../../stages/waiting';
import { Stream } from '../../stream/stream';
import { checkCount, checkFunction } from '../../support/arguments';
import { ignore } from '../../support/guards';

/**
 * Emits `value` before this stream's first item.
 *
 * @example
 * _([2, 3]).prepend(1).toArray(console.log);
 * // => [ 1, 2, 3 ]
 */
export function prepend<T, U = T>(this: Stream<T>, value: U): Stream<T | U> {
  const stage = new PrependStage<T | U>('prepend', this, Trait.Passive | Trait.Verbatim);
  sendOrFinish(stage.output, value);
  return new Stream(stage);
}

/**
 * Emits each value as `[index, value]`, counting from 0.
 *
 * Errors are passed on, and are not counted.
 *
 * @example
 * _(['a', 'b']).withIndex().toArray(console.log);
 * // => [ [ 0, 'a' ], [ 1, 'b' ] ]
 */
export function withIndex<T>(this: Stream<T>): Stream<[index: number, value: T]> {
  const state = { index: 0 };
  return mapped('withIndex', this, withIndexStep<T>, state, fieldsAsMemory(state, 'index'));
}

/**
 * Shows the first `count` values to `inspect`, and then emits every value.
 *
 * `inspect` gets an array, which is shorter if the stream has fewer values. Those values are held until it
 * has been called. Errors pass at once.
 *
 * @example
 * _([1, 2, 3]).peek(2, (first) => console.log('begins', first)).toArray(console.log);
 * // => begins [ 1, 2 ]
 * // => [ 1, 2, 3 ]
 */
export function peek<T>(this: Stream<T>, count: number, inspect: (first: T[]) => unknown): Stream<T> {
  checkCount('peek', 'count', count);
  checkFunction('peek', 'inspect', inspect);
  return new Stream(new PeekStage(this, count, inspect));
}

/** @compiled */
export function withIndexStep<T>(value: T, state: { index: number }): [number, T] {
  return [state.index++, value];
}

class PrependStage<T> extends Transform<T> {
  /** A run that is saved has given the value. */
  get nature(): Nature {
    return { ...STATELESS, remembers: { save: ignore, restore: this.output.takeBack.bind(this.output) } };
  }
}

class PeekStage<T> extends Transform<T> {
  private first: Waiting<T> | undefined = new Waiting(this.output);

  constructor(
    source: Stream<T>,
    private readonly count: number,
    private readonly inspect: (first: T[]) => unknown,
  ) {
    super('peek', source, Trait.Passive | Trait.Verbatim | Trait.Salvages);
  }

  get nature(): Nature {
    const restore = (first: T[] | undefined): void => {
      if (first === undefined) this.first = undefined;
      for (const value of first ?? []) this.first?.push(value);
    };
    const remembers = { save: () => this.first && [...this.first], restore };
    return { ...STATELESS, holds: this.untilClear.bind(this), remembers };
  }

  override value(value: T): void {
    if (this.first === undefined) this.output.send(value);
    else this.first.push(value);
    if (this.first?.length === this.count) this.flush();
  }

  override flush(): void {
    const { first, inspect, output } = this;
    if (first === undefined) return;
    this.first = undefined;
    try {
      inspect([...first]);
    } catch (error) {
      output.fail(error, { value: [...first] });
    }
    for (const value of first.drain()) output.send(value);
  }

  private *untilClear({ savesState }: Inquiry): Wait {
    while (!savesState && this.first !== undefined && this.first.length > 0) yield;
  }
}
