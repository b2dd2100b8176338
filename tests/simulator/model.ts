// The model: what a stream gives when nothing fails, worked out on plain arrays. It knows nothing of errors
// or time. A reader that has been told of no loss must have what the model says.
import { isDeepStrictEqual } from 'node:util';

/** From the most that can be known of a stream's values to the least. */
const CERTAINTIES = ['exactly', 'in any order', 'some of', 'anything'] as const;
type Certainty = (typeof CERTAINTIES)[number];

export interface Expected {
  certainty: Certainty;
  values: number[];
}

/** `n` is the step's number, and `inner` what each of its inner sources gives. */
export type Model = (input: Expected, n: number, inner: Expected) => Expected;

export const ANYTHING: Expected = { certainty: 'anything', values: [] };

const weakest = (...all: Certainty[]) => CERTAINTIES.findLast((one) => all.includes(one)) as Certainty;

export const same: Model = (input) => input;
export const anything: Model = () => ANYTHING;

/** For an operator whose result depends on the order of its values. */
export function fromAll(give: (all: number[], n: number, inner: number[]) => number[]): Model {
  return (input, n, inner) =>
    weakest(input.certainty, inner.certainty) === 'exactly'
      ? { certainty: 'exactly', values: give(input.values, n, inner.values) }
      : ANYTHING;
}

/** For an operator that treats each value by itself. */
export function fromEach(give: (value: number, n: number, inner: number[]) => number[]): Model {
  return (input, n, inner) => ({
    certainty: weakest(input.certainty, inner.certainty),
    values: input.values.flatMap((value) => give(value, n, inner.values)),
  });
}

export const keeping = (test: (value: number, n: number) => boolean): Model =>
  fromEach((value, n) => (test(value, n) ? [value] : []));

/** For an operator that gives its own values and its inner source's, as `order` lists them. */
export function joining(order: (own: number[], inner: number[]) => number[]): Model {
  return (input, _n, inner) => ({
    certainty: weakest(input.certainty, inner.certainty),
    values: order(input.values, inner.values),
  });
}

function weakened(certainty: Certainty) {
  return (model = same): Model =>
    (...parameters) => {
      const expected = model(...parameters);
      return { ...expected, certainty: weakest(expected.certainty, certainty) };
    };
}

/** For operators in which timing decides the order of the values, or which of them pass. */
export const inAnyOrder = weakened('in any order');
export const someOf = weakened('some of');

/** `all`, less one of each of `some`. */
export function without(all: number[], some: number[]): number[] {
  const counts = new Map<number, number>();
  for (const value of some) counts.set(value, (counts.get(value) ?? 0) + 1);
  return all.filter((value) => {
    const count = counts.get(value) ?? 0;
    counts.set(value, count - 1);
    return count <= 0;
  });
}

/** Whether a stream that is as expected may begin with these values. */
export function mayBeginWith({ certainty, values }: Expected, got: number[]): boolean {
  if (certainty === 'exactly') return isDeepStrictEqual(got, values.slice(0, got.length));
  return certainty === 'anything' || without(got, values).length === 0;
}

/** Whether it may end after this many. */
export function mayEndAfter({ certainty, values }: Expected, count: number): boolean {
  return certainty === 'anything' || certainty === 'some of' || count >= values.length;
}

/** One small number that depends on the values and their order, so that every stream is one of numbers. */
export const digest = (values: Iterable<number>): number =>
  [...values].reduce((sum, value) => (sum * 7 + value) % 101, 1);
