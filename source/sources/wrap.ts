import { contextOf } from '../core/context';
import { originOfCall } from '../core/fault';
import { tuning } from '../core/tuning';
import { CallPlan } from '../plans/call-plan';
import { CallbackSource, callTask, type Task } from '../plans/call-stage';
import { Stream } from '../stream/stream';
import { checkFunction } from '../support/arguments';
import { asError, strathError } from '../support/errors';
import { type AnyFunction, setOwn, type Untyped } from '../support/guards';
import { type Mapper, toMapper } from './mapping-hint';
import { PromiseSource } from './promise';
import { deferred } from './simple';
import type { MappingHint } from './types';
import type { Wrapped } from './wrapped';

/**
 * Turns a function that takes a Node-style callback into one that returns a stream of its result.
 *
 * The function is called when that stream is first read. If the callback gets several results, `hint` makes
 * one value from them.
 *
 * @example
 * const double = (n: number, callback: (error: null, result: number) => void) => callback(null, n * 2);
 * _([1, 2]).flatMap(_.wrapCallback(double)).toArray(console.log);
 * // => [ 2, 4 ]
 */
export function wrapCallback<Given extends Untyped>(task: Given): Wrapped<Given>;
export function wrapCallback<Given extends Untyped, const Hint extends MappingHint | undefined>(
  task: Given,
  hint: Hint,
): Wrapped<Given, Hint>;
export function wrapCallback(
  task: Untyped,
  hint?: MappingHint,
): (...parameters: unknown[]) => Stream<unknown> {
  const mapper = toMapper(hint);
  const call = mapper === undefined ? (task as Task) : withOneResult(task as Task, mapper);
  return function wrapped(this: unknown, ...parameters) {
    return streamOfCall(call, this, parameters);
  };
}

export function streamOfCall(task: Task, receiver: unknown, parameters: readonly unknown[]): Stream<unknown> {
  return new Stream(
    tuning.makesPlans
      ? new CallPlan(task, receiver, parameters)
      : new CallbackSource(task, receiver, parameters),
  );
}

/** The same task, but its callback gets what `mapper` makes of the results. Only the first answer is mapped. */
function withOneResult(task: Task, mapper: Mapper): Task {
  return function mapping(...parameters) {
    const answer = parameters.pop() as (error: unknown, result: unknown) => void;
    let isFirst = true;
    return callTask(
      task,
      this,
      parameters,
      function callback(this: unknown, error: unknown, ...results: unknown[]) {
        const isMapped = isFirst && !error;
        let result;
        isFirst = false;
        try {
          if (isMapped) result = mapper.apply(this, results);
        } catch (thrown) {
          error = asError(thrown);
        }
        answer(error, result);
      },
    );
  };
}

/**
 * Turns a function that returns a promise into one that returns a stream of its result.
 *
 * The function is called when that stream is first read.
 *
 * @example
 * const double = _.wrapAsync(async (n: number) => n * 2);
 * console.log(await _([1, 2]).map(double).parallel(2).toArray());
 * // => [ 2, 4 ]
 */
export function wrapAsync<Parameters extends unknown[], Result>(
  task: (...parameters: Parameters) => Result,
): (...parameters: Parameters) => Stream<Awaited<Result>> {
  checkFunction('wrapAsync', 'task', task);
  return function wrapped(this: unknown, ...parameters) {
    const stream: Stream<Awaited<Result>> = deferred('wrapAsync', () => {
      const context = contextOf({ output: stream._channel, context: undefined });
      const result = Promise.resolve(context.run((given) => task.apply(this, given), undefined, parameters));
      return new Stream(new PromiseSource(result, originOfCall(parameters, 'wrapAsync')));
    });
    return stream;
  };
}

/** `Target`, with a `…Stream` method for each of its methods. */
export type Streamified<Target> = Target & {
  [Name in keyof Target & string as Target[Name] extends AnyFunction ? `${Name}Stream` : never]: Wrapped<
    Target[Name]
  >;
};

const STREAMIFIED = '__HighlandStreamifiedFunction__';

/**
 * Adds a `…Stream` version of each of an object's methods, made by `wrapCallback`.
 *
 * Inherited methods are included. Given a class, it does the same for the prototype.
 *
 * @example
 * const store = _.streamifyAll({ load: (key: string, callback: (error: null, text: string) => void) => callback(null, key) });
 * store.loadStream('a').toArray(console.log);
 * // => [ 'a' ]
 */
export function streamifyAll<Target extends object>(target: Target): Streamified<Target>;
export function streamifyAll(target: object): object {
  return streamifyWith(wrapCallback, target);
}

type Wrap = (method: AnyFunction) => object;

/** `streamifyAll`, with the `wrapCallback` of another `_`. */
export function streamifyWith(wrap: Wrap, target: object): object {
  if (Object(target) !== target) {
    throw strathError(
      'INVALID_ARGUMENT',
      'streamifyAll takes an object or a constructor function',
      {},
      TypeError,
    );
  }
  addTwins(wrap, target);
  if (isClass(target)) addTwins(wrap, target.prototype);
  return target;
}

function addTwins(wrap: Wrap, target: object): void {
  const names = new Set<string>();
  // The last link of the chain is `Object.prototype`, whose methods take no callbacks.
  for (
    let owner: unknown = target;
    owner !== null && owner !== Object.prototype;
    owner = Object.getPrototypeOf(owner)
  ) {
    for (const name of Object.getOwnPropertyNames(owner)) names.add(name);
  }
  for (const name of names) {
    const method = readSafely(target, name);
    if (typeof method !== 'function' || isClass(method) || STREAMIFIED in method) continue;
    setOwn(target, `${name}Stream`, Object.assign(wrap(method), { [STREAMIFIED]: true }));
  }
}

/** A prototype's getters often throw when there is no instance behind them. */
function readSafely(target: object, name: string): unknown {
  try {
    return Reflect.get(target, name);
  } catch {
    return undefined;
  }
}

function isClass(value: unknown): value is { prototype: object } {
  if (typeof value !== 'function' || !value.prototype) return false;
  return Object.getOwnPropertyNames(value.prototype).some((name) => name !== 'constructor');
}
