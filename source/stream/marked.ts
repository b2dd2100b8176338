// Streams of which the compiler knows one thing more. Each is a plain alias, so it is interchangeable with
// any `Stream<T>`. The compiler still remembers an alias's arguments, and infers them for a method whose
// `this` has the same alias.
/* eslint-disable @typescript-eslint/no-unused-vars -- see above */
import type { Stream } from './stream';

/** A stream of exactly one value, so that `toPromise` does not give `undefined`. */
export type Single<T, Missing = never> = Stream<T>;

/** A stream of the members of the tuple `Sources`. It lets `combineLatest` infer the type of each. */
export type Listed<T, Sources> = Stream<T>;
