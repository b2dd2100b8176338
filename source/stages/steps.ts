import { Trait } from '../core/flag';
import { isNil, type Nil } from '../core/nil';
import { type Origin, Stage, Transform } from '../core/stage';
import { Stream } from '../stream/stream';
import { isYes } from '../support/given';

// The synchronous stages that most operators are made of. Each takes either a callback of one value, or a
// step and what the step is `given`. A step is a top-level function that is tagged `@compiled`, so that the
// compiler can give a busy pipeline its own copy, in which the program's callback is inlined.

/** What an operator does with one value, given its arguments and state. */
export type Step<T, Given, Result> = (value: T, given: Given) => Result;

/** Gives what `transform` makes of each value. A result of `nil` ends the stream. */
export function mapped<T, U, Given = undefined>(
  name: string,
  source: Origin<T>,
  transform: Step<T, Given, U | Nil>,
  given?: Given,
): Stream<U> {
  return new Stream(new MapStage(name, source, transform as Callback<T, U | Nil>, given));
}

/** Keeps the values that pass `test`. */
export function filtered<T, Given = undefined>(
  name: string,
  source: Origin<T>,
  test: Step<T, Given, unknown>,
  given?: Given,
): Stream<T> {
  return new Stream(new FilterStage(name, source, test as Callback<T, unknown>, given));
}

/** Gives the values from index `start` up to `end`. A bound that is no number counts as not given. */
export function sliced<T>(name: string, source: Stream<T>, start: unknown, end: unknown): Stream<T> {
  const from = typeof start === 'number' ? Math.max(start, 0) : 0;
  const to = typeof end === 'number' ? end : Infinity;
  if (from === 0 && to === Infinity) return source;
  if (from < to) return new Stream(new SliceStage(name, source, from, to));
  const nothing = new Stage<T>(name);
  nothing.output.own(source);
  nothing.output.finish();
  return new Stream(nothing);
}

type Callback<T, Result> = (value: T, given?: unknown) => Result;

export class MapStage<T, U> extends Transform<T, U> {
  constructor(
    name: string,
    source: Origin<T>,
    public callback: Callback<T, U | Nil>,
    readonly given: unknown,
  ) {
    super(name, source, Trait.Passive);
  }

  /** @compiled */
  override value(value: T): void {
    const { callback, given, output } = this;
    let result;
    try {
      result = given === undefined ? callback(value) : callback(value, given);
    } catch (error) {
      output.fail(error, { value });
      return;
    }
    if (isNil(result)) output.finish();
    else output.send(result);
  }
}

export class FilterStage<T> extends Transform<T> {
  constructor(
    name: string,
    source: Origin<T>,
    public callback: Callback<T, unknown>,
    readonly given: unknown,
  ) {
    super(name, source, Trait.Passive | Trait.Verbatim);
  }

  /** @compiled */
  override value(value: T): void {
    const { callback, given, output } = this;
    try {
      const isKept = given === undefined ? isYes(callback(value), this.name) : callback(value, given);
      if (!isKept) return;
    } catch (error) {
      output.fail(error, { value });
      return;
    }
    output.send(value);
  }
}

export class SliceStage<T> extends Transform<T> {
  private index = 0;

  constructor(
    name: string,
    source: Origin<T>,
    private readonly from: number,
    private readonly to: number,
  ) {
    super(name, source, Trait.Passive | Trait.Verbatim);
  }

  /** @compiled */
  override value(value: T): void {
    const { output } = this;
    try {
      if (this.index++ >= this.from) output.send(value);
    } finally {
      if (this.index >= this.to) output.finish();
    }
  }
}
