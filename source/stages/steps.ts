import { keptInContext } from '../core/context';
import { Trait } from '../core/flag';
import { type Nature, STATELESS } from '../core/nature';
import { isNil, type Nil } from '../core/nil';
import { Blank, type Origin, Transform } from '../core/stage';
import {
  chainOrCallOf,
  extensibleChainOf,
  type StageMaker,
  type StepCallback,
  StepKind,
  StepPlan,
} from '../plans/step-plan';
import { Stream } from '../stream/stream';
import { isYes } from '../support/given';
import { ignore } from '../support/guards';

// The synchronous stages that most operators are made of. Each takes either a callback of one value, or a
// step and what the step is `given`. A step is a top-level function that is tagged `@compiled`, so that the
// compiler can give a busy pipeline its own copy, in which the program's callback is inlined.

/** What an operator does with one value, given its arguments and state. */
export type Step<T, Given, Result> = (value: T, given: Given) => Result;

/** What a step keeps in what it is given. It must say, so that no state is left out of a save by accident. */
type Remembers = Nature['remembers'];

/** Gives what `transform` makes of each value. A result of `nil` ends the stream. */
export function mapped<T, U>(name: string, source: Origin<T>, transform: (value: T) => U | Nil): Stream<U>;
export function mapped<T, U, Given>(
  name: string,
  source: Origin<T>,
  step: Step<T, Given, U | Nil>,
  given: Given,
  remembers: Remembers,
): Stream<U>;
export function mapped<T, U>(
  name: string,
  source: Origin<T>,
  transform: Callback<T, U | Nil>,
  given?: unknown,
  remembers: Remembers = 'nothing',
): Stream<U> {
  return (
    chainOrCallOf(source, transform)?.extend(
      new StepPlan(StepKind.Map, name, makeMap, transform as StepCallback, given, remembers),
    ) ?? new Stream(new MapStage(name, source, transform, given, remembers))
  );
}

/** Keeps the values that pass `test`. */
export function filtered<T>(name: string, source: Origin<T>, test: (value: T) => unknown): Stream<T>;
export function filtered<T, Given>(
  name: string,
  source: Origin<T>,
  step: Step<T, Given, unknown>,
  given: Given,
  remembers: Remembers,
): Stream<T>;
export function filtered<T>(
  name: string,
  source: Origin<T>,
  test: Callback<T, unknown>,
  given?: unknown,
  remembers: Remembers = 'nothing',
): Stream<T> {
  return (
    chainOrCallOf(source, test)?.extend(
      new StepPlan(StepKind.Filter, name, makeFilter, test as StepCallback, given, remembers),
    ) ?? new Stream(new FilterStage(name, source, test, given, remembers))
  );
}

/** Gives the values from index `start` up to `end`. A bound that is no number counts as not given. */
export function sliced<T>(name: string, source: Stream<T>, start: unknown, end: unknown): Stream<T> {
  const from = typeof start === 'number' ? Math.max(start, 0) : 0;
  const to = typeof end === 'number' ? end : Infinity;
  if (from === 0 && to === Infinity) return source;
  if (from < to) {
    return (
      extensibleChainOf(source, ignore)?.extend(
        new StepPlan(StepKind.Slice, name, makeSlice, undefined, from, to),
      ) ?? new Stream(new SliceStage(name, source, from, to))
    );
  }
  const nothing = new Blank<T>(name);
  nothing.output.own(source);
  nothing.output.finish();
  return new Stream(nothing);
}

/** Plans a stage that passes its values on as they are, if the source is a plan. Any error has it built first. */
export function passing<T>(source: Stream<T>, name: string, make: StageMaker): Stream<T> | undefined {
  return chainOrCallOf(source, ignore)?.extend(
    new StepPlan(StepKind.Pass, name, make, undefined, undefined, undefined),
  );
}

const makeMap: StageMaker = ({ name, callback, given, state }, source) =>
  new MapStage(name, source, callback as StepCallback, given, state as Remembers);
const makeFilter: StageMaker = ({ name, callback, given, state }, source) =>
  new FilterStage(name, source, callback as StepCallback, given, state as Remembers);
const makeSlice: StageMaker = ({ name, given, state, index }, source) =>
  new SliceStage(name, source, given as number, state as number, index);

type Callback<T, Result> = (value: T, given?: unknown) => Result;

export class MapStage<T, U> extends Transform<T, U> {
  declare private readonly remembers?: Remembers;

  constructor(
    name: string,
    source: Origin<T>,
    public callback: Callback<T, U | Nil>,
    readonly given: unknown,
    remembers: Remembers,
  ) {
    super(name, source, Trait.Passive);
    if (remembers !== 'nothing') this.remembers = remembers;
    if (given === undefined) this.callback = keptInContext(callback, this.output);
  }

  get nature(): Nature {
    return { ...STATELESS, remembers: this.remembers ?? 'nothing' };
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

  /** Only a pipeline that has a use for origins asks, so that `map` costs the others nothing more. */
  override showResults(show: (result: unknown, value: unknown) => void): void {
    const { callback } = this;
    this.callback = (...parameters) => {
      const result = callback(...parameters);
      show(result, parameters[0]);
      return result;
    };
  }
}

export class FilterStage<T> extends Transform<T> {
  declare private readonly remembers?: Remembers;

  constructor(
    name: string,
    source: Origin<T>,
    public callback: Callback<T, unknown>,
    readonly given: unknown,
    remembers: Remembers,
  ) {
    super(name, source, Trait.Passive | Trait.Verbatim);
    if (remembers !== 'nothing') this.remembers = remembers;
  }

  get nature(): Nature {
    return { ...STATELESS, remembers: this.remembers ?? 'nothing' };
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
  constructor(
    name: string,
    source: Origin<T>,
    private readonly from: number,
    private readonly to: number,
    private index = 0,
  ) {
    super(name, source, Trait.Passive | Trait.Verbatim);
  }

  get nature(): Nature {
    const restore = (index: number): void => void (this.index = index);
    return { ...STATELESS, remembers: { save: () => this.index, restore } };
  }

  /** @compiled */
  override value(value: T): void {
    const { output } = this;
    try {
      if (this.index++ >= this.from) output.send(value);
    } finally {
      this.sent();
    }
  }

  /** @compiled */
  sent(): void {
    if (this.index >= this.to) this.output.finish();
  }
}
