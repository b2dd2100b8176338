/* eslint-disable @typescript-eslint/no-unused-vars -- as in stream/marked.ts */

declare const brand: unique symbol;

/** A stream of `strath/lean`, which has no methods. Give it to `pipe`, to `for await`, or to `_()` for the methods. */
export interface Stream<T> extends AsyncIterable<T> {
  readonly [brand]: true;
}

/** A stream of exactly one value. */
export type Single<T, Missing = never> = Stream<T>;
