import type { Stream } from '../stream/stream';

/**
 * The function that `wrapCallback` returns. It takes the same arguments without the callback, and returns a
 * stream of the result. The last eight overloads are kept.
 */
export type Wrapped<Task, Hint = undefined> = Task extends {
  (...all: infer A): unknown;
  (...all: infer B): unknown;
  (...all: infer C): unknown;
  (...all: infer D): unknown;
  (...all: infer E): unknown;
  (...all: infer F): unknown;
  (...all: infer G): unknown;
  (...all: infer H): unknown;
}
  ? Overloads<[A, B, C, D, E, F, G, H], Hint>
  : Unknowing<Hint>;

/** For a function whose callback cannot be made out. The place where the stream goes may say what it holds. */
type Unknowing<Hint> = <Result = Hinted<unknown[], Hint>>(...parameters: unknown[]) => Stream<Result>;

/** A function with fewer overloads fills the list with repeats, which are left out. */
type Overloads<All, Hint, Seen = never, Made = unknown> = All extends [infer First, ...infer Rest]
  ? true extends Includes<Seen, First>
    ? Overloads<Rest, Hint, Seen, Made>
    : Overloads<Rest, Hint, Seen | [First], Made & Overload<First, Hint>>
  : unknown extends Made
    ? Unknowing<Hint>
    : Made;

type Includes<Seen, All> = Seen extends [All] ? ([All] extends Seen ? true : false) : false;

type Overload<All, Hint> = All extends [...infer Given, infer Callback]
  ? (...parameters: Given) => Stream<Hinted<ResultsOf<Callback>, Hint>>
  : Required<All> extends [...infer Given, infer Callback]
    ? (...parameters: Given) => Stream<Hinted<ResultsOf<Callback>, Hint>>
    : unknown;

/** A result is optional only because an error may take its place. */
type ResultsOf<Callback> = 0 extends 1 & Callback
  ? unknown[]
  : NonNullable<Callback> extends (error: never, ...results: infer Results) => unknown
    ? {
        [Index in keyof Results]-?: Results extends Record<Index, unknown>
          ? Results[Index]
          : Exclude<Results[Index], undefined>;
      }
    : unknown[];

type Hinted<Results extends unknown[], Hint> = Hint extends undefined
  ? Results extends []
    ? undefined
    : Results[0]
  : Hint extends (...results: never[]) => infer Value
    ? Value
    : Hint extends number
      ? Results[number][]
      : Hint extends readonly string[]
        ? { [Index in keyof Hint & `${number}` as Hint[Index] & string]: At<Results, Index> }
        : unknown;

type At<Results, Index> = Index extends keyof Results ? Results[Index] : unknown;
