import { PassThrough } from '../core/stage';
import type { Source } from '../sources/types';
import { streamifyWith } from '../sources/wrap';
import { mapped } from '../stages/steps';
import { Stream } from '../stream/stream';
import { check } from '../support/arguments';
import { isObject, setOwn } from '../support/guards';
import type { Strath } from './assemble';
import { fantasyLand } from './fantasy-land';
import { type Arity, twinOf } from './twin';

type Callable = (this: unknown, ...parameters: unknown[]) => unknown;

/** The methods given to `use`, as curried functions that take the source last. */
export type Twins<Methods> = {
  [Name in keyof Methods]: Methods[Name] extends (this: infer Receiver, ...given: infer Given) => infer Result
    ? Twin<Given, Source<Receiver extends Stream<infer T> ? T : unknown>, Result>
    : Methods[Name];
};

type Twin<Given extends unknown[], Last, Result> = ((...given: Given) => (source: Last) => Result) &
  ((...given: [...Given, source: Last]) => Result);

/** The functions that give a function that gives a stream. */
const WRAPPERS = new Set(['wrapCallback', 'wrapAsync']);

/** The methods whose values are streams that they have made, or pairs that end in one. */
const NESTERS = new Set(['nfcall', 'diverge', 'demux']);

/** The first `_`, which `assemble` supplies, and the arity of each of its twins. */
export const origin = { strath: undefined as unknown, arities: {} as Record<string, Arity> };

/**
 * Returns a new `_` whose streams have your own `methods` as well.
 *
 * Streams made from those streams have the methods too, and each method gets a curried twin on the new `_`.
 * The original `_` and its streams do not change.
 *
 * `functions` are added to the new `_` itself, which is their `this`. In TypeScript, declare the methods in
 * `_.Extensions<T>` to call them on streams.
 *
 * @example
 * const mine = _.use({
 *   times(this: _.Stream<number>, factor: number) {
 *     return this.map((n) => n * factor);
 *   },
 * });
 * mine([1, 2]).through(mine.times(10)).toArray(console.log);
 * // => [ 10, 20 ]
 * console.log('times' in mine([]).take(1), 'times' in _([]));
 * // => true false
 */
export function use<Methods extends object = object, Added extends object = object>(
  methods?: Methods & ThisType<Stream<unknown>>,
  functions?: Added & ThisType<Strath>,
): Strath & Twins<Methods> & Added;
export function use(methods?: object, functions?: object): unknown {
  return extend(origin.strath as Callable, Stream, origin.arities, methods, functions);
}

function extend(
  base: Callable,
  Base: typeof Stream,
  baseArities: Record<string, Arity>,
  methods: unknown = {},
  functions: unknown = {},
): Callable {
  check(isObject(methods), 'use', 'methods', 'an object', methods);
  check(isObject(functions), 'use', 'functions', 'an object', functions);
  class Extended<T> extends Base<T> {}
  const prototype = Extended.prototype as unknown as Record<string, Callable>;
  const inherited = Base.prototype as unknown as Record<string, Callable>;
  const arities = { ...baseArities };

  /** A stream that the program had before is not ours to change, so a new one reads it. */
  const cast = (stream: unknown): unknown =>
    stream instanceof Stream && !(stream instanceof Extended)
      ? new Extended(new PassThrough('use', stream))
      : stream;
  /** Makes a stream that has just been made ours, which costs its values nothing. */
  const adopt = (made: unknown): unknown =>
    made instanceof Stream && !(made instanceof Extended) ? Object.setPrototypeOf(made, prototype) : made;
  /** Adopts the streams that a function makes. */
  const adopting = (make: Callable): Callable =>
    function adopted(...given) {
      // `_` has an `apply` of its own.
      const made: unknown = Reflect.apply(make, this, given);
      return given.includes(made) ? made : adopt(made);
    };
  const asSource = (make: Callable): Callable =>
    function source(...given) {
      return cast(adopting(make).apply(typeof this === 'function' ? this : strath, given));
    };

  // The operators are the enumerable methods. Each is looked up when called, so patches show.
  for (const name in inherited) {
    if (typeof inherited[name] !== 'function') continue;
    prototype[name] = adopting(function operator(...given) {
      const made = inherited[name]?.apply(this, given);
      if (name === 'partition') return (made as unknown[]).map(adopt);
      if (!NESTERS.has(name)) return made;
      return mapped('', made as Stream<unknown>, (value) => {
        adopt(Array.isArray(value) ? value.at(-1) : value);
        return value;
      });
    });
  }
  for (const [name, method] of Object.entries(methods)) {
    setOwn(prototype, name, typeof method === 'function' ? adopting(method as Callable) : method);
    if (typeof method === 'function') arities[name] = [method.length];
  }

  const strath = asSource(base) as Callable & Record<string, Callable>;
  // As descriptors, so that `setImmediate` stays the one that all share.
  Object.defineProperties(strath, Object.getOwnPropertyDescriptors(base));
  strath.streamifyAll = (target) => streamifyWith(strath.wrapCallback as () => object, target as object);
  strath.pipeline = (...steps) =>
    (base as typeof strath).pipeline?.(
      ...steps.map((step) =>
        typeof step === 'function' ? (source: unknown) => (step as Callable)(cast(source)) : step,
      ),
    );
  for (const [name, member] of [...Object.entries<unknown>(strath), ...Object.entries(functions)]) {
    if (typeof member !== 'function') setOwn(strath, name, member);
    else if (WRAPPERS.has(name))
      strath[name] = (...given) => adopting((member as Callable)(...given) as Callable);
    else if (name !== 'setImmediate') strath[name] = asSource(member as Callable);
  }
  for (const [name, arity] of Object.entries(arities)) {
    if (Object.hasOwn(functions, name)) continue;
    strath[name] = twinOf(function method(...given) {
      return prototype[name]?.apply(cast(this), given);
    }, arity);
  }
  for (const name of Object.keys(fantasyLand)) setOwn(Extended, name, strath[name]);
  strath.use = (more, moreFunctions) => extend(strath, Extended, arities, more, moreFunctions);
  return strath;
}
