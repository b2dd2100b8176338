import { empty, of } from '../sources/simple';
import { Stream } from '../stream/stream';

declare module '../stream/stream' {
  interface Stream<T> {
    /** The same as `map`. */
    'fantasy-land/map'<U>(transform: (value: T) => U): Stream<U>;
    /** The same as `flatMap`. */
    'fantasy-land/chain'<U>(transform: (value: T) => Stream<U>): Stream<U>;
    /** The same as `ap`. */
    'fantasy-land/ap'<U>(functions: Stream<(value: T) => U>): Stream<U>;
    /** The same as `filter`. */
    'fantasy-land/filter'(test: (value: T) => boolean): Stream<T>;
    /** The same as `concat`. */
    'fantasy-land/concat'<U>(next: Stream<U>): Stream<T | U>;
    /** The same as `otherwise`. */
    'fantasy-land/alt'<U>(fallback: Stream<U>): Stream<T | U>;
  }
}

/** What Fantasy Land libraries look for on a stream's `constructor`. `_` has them too. */
export const fantasyLand = {
  /** The same as `_.of`. */
  'fantasy-land/of': of,
  /** The same as `_.empty`. */
  'fantasy-land/empty': empty,
  /** The same as `_.empty`. */
  'fantasy-land/zero': empty,
};

/** Gives streams the names that Fantasy Land has for operators, once those are installed. */
export function installFantasyLand(): void {
  const prototype = Stream.prototype as unknown as Record<string, unknown>;
  const names = {
    map: 'map',
    chain: 'flatMap',
    ap: 'ap',
    filter: 'filter',
    concat: 'concat',
    alt: 'otherwise',
  };
  for (const [theirs, ours] of Object.entries(names)) prototype[`fantasy-land/${theirs}`] = prototype[ours];
  Object.assign(Stream, fantasyLand);
}
