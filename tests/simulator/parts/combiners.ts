// The operators that read inner sources. `p.inner()` opens a new one, and the library must release each.
import type { _ } from '../../support';
import { anything, digest, fromAll, fromEach, inAnyOrder, joining, type Model, same, someOf } from '../model';
import type { Part } from '../part';
import type { Numbers } from '../world';
import type { Operator } from '.';
import { ascending, EARLY, isOdd } from './synchronous';

type Inners = _.Stream<_.Inner<number>>;

const LATE: Operator['traits'] = ['opens late'];

const source = (p: Part) => p.inner() as _.Source<number>;
const stream = (p: Part) => p._(source(p));
const opener = (p: Part) => p.callback((_value: number) => p.inner());

const innerForEach = fromEach((_value, _n, inner) => inner);
const ownThenInner = joining((own, inner) => [...own, ...inner]);
const between = joining((own, inner) => [...inner, ...own, ...inner]);
const zipped = fromAll((own, _n, inner) =>
  own.slice(0, inner.length).map((value, index) => digest([value, inner[index] as number])),
);

/** Ways for inner sources to come, and so places in which they wait for their turn. */
const supplies: Record<
  string,
  [make: (s: Numbers, p: Part) => Inners, model: Model, traits?: Operator['traits']]
> = {
  'an array': [(s, p) => p._([p.inner(), s, p.inner()]), between],
  'joined arrays': [(s, p) => p._([p.inner(), s]).concat([p.inner()]), between],
  writes: [
    (s, p) => {
      const inners = p._<_.Inner<number>>();
      for (const inner of [p.inner(), s]) inners.write(inner);
      return inners.end(p.inner());
    },
    between,
  ],
  map: [(s, p) => s.map(opener(p)), innerForEach],
  buffer: [(s, p) => s.map(opener(p)).buffer(p.n + 1), innerForEach, LATE],
  ratelimit: [(s, p) => s.map(opener(p)).ratelimit(1, 2), innerForEach],
  // A promise of a promise would be one promise, so these give streams.
  mapAsync: [
    (s, p) =>
      s.mapAsync(
        p.task((_value: number) => unlessPromise(p)),
        { concurrency: 3, timeout: 4 },
      ),
    innerForEach,
    LATE,
  ],
  parallel: [(s, p) => s.map(() => p.pause().then(() => unlessPromise(p))).parallel(3), innerForEach, LATE],
};

function unlessPromise(p: Part): Exclude<_.Inner<number>, PromiseLike<number>> {
  const inner = p.inner();
  return 'then' in inner ? p._(inner) : inner;
}

/** The operators that open whatever comes, and what each does to the order. */
const openers: Record<string, [open: (inners: Inners, p: Part) => Numbers, order: (model: Model) => Model]> =
  {
    sequence: [(inners) => inners.sequence(), (model) => model],
    parallel: [(inners, { n }) => inners.parallel(n + 1), (model) => model],
    merge: [(inners) => inners.merge(), inAnyOrder],
    mergeWithLimit: [(inners, { n }) => inners.mergeWithLimit(n + 1), inAnyOrder],
  };

const everyPairing = Object.entries(openers).flatMap(([name, [open, order]]) =>
  Object.entries(supplies).map(([from, [make, model, traits]]): [string, Operator] => [
    `${name} from ${from}`,
    { build: (s, p) => open(make(s, p), p), model: order(model), traits },
  ]),
);

export const combiners: Record<string, Operator> = {
  concat: { build: (s, p) => s.concat(source(p)), model: ownThenInner },
  'concat, as the second': {
    build: (s, p) => stream(p).concat(s),
    model: joining((own, inner) => [...inner, ...own]),
  },
  otherwise: {
    build: (s, p) => s.otherwise(isOdd(p.n) ? stream(p) : p.callback(() => source(p))),
    model: fromAll((own, _n, inner) => (own.length > 0 ? own : inner)),
    traits: EARLY,
  },
  flatMap: { build: (s, p) => s.flatMap(opener(p)), model: innerForEach },
  flatten: {
    build: (s, p) => s.map((value) => [value, [stream(p)]]).flatten(),
    model: fromEach((value, _n, inner) => [value, ...inner]),
  },
  flatFilter: {
    build: (s, p) => s.flatFilter(opener(p)),
    model: fromAll((own, _n, [first]) => (first === 0 ? [] : own)),
    traits: EARLY,
  },
  switchMap: { build: (s, p) => s.switchMap(opener(p)), model: someOf(innerForEach), traits: ['cancels'] },
  'consume, handing over': {
    build: (s, p) =>
      s.consume<number>((error: Error | null, value, push, next) => {
        if (p._.isNil(value)) return next(source(p));
        push(error, value);
        next();
      }),
    model: ownThenInner,
  },
  retry: {
    // A second attempt gives its values again.
    build: (s, p) =>
      s.concat(
        p._.retry(() => source(p), {
          attempts: 2,
          delay: p.n,
          when: (error) => (p.isTold(error), p.excuse(), true),
        }),
      ),
    model: ownThenInner,
    traits: ['cancels'],
  },
  takeUntil: { build: (s, p) => s.takeUntil(p.inner()), model: someOf(same), traits: EARLY },

  zip: { build: (s, p) => s.zip(source(p)).map(digest), model: zipped, traits: EARLY },
  zipAll: { build: (s, p) => s.zipAll([source(p)]).map(digest), model: zipped, traits: EARLY },
  zipEach: { build: (s, p) => s.zipEach([source(p)]).map(digest), model: zipped, traits: EARLY },
  zipAll0: { build: (s, p) => p._([s, p.inner()]).zipAll0().map(digest), model: zipped, traits: EARLY },
  combineLatest: {
    build: (s, p) => p._([s, p.inner()]).combineLatest().map(digest),
    model: anything,
    traits: EARLY,
  },
  ap: {
    build: (s, p) => s.ap(stream(p).map((first) => (value: number) => first + value)),
    model: anything,
    traits: EARLY,
  },
  mergeSorted: {
    build: (s, p) => p._([s, p.inner()]).mergeSorted(p.callback(ascending)),
    model: inAnyOrder(ownThenInner),
  },

  joinSorted: {
    build: (s, p) =>
      s
        .withIndex()
        .joinSorted(stream(p).withIndex(), { key: ([index]) => index })
        .map(([[, left], [, right]]) => digest([left, right])),
    model: zipped,
    traits: EARLY,
  },

  ...Object.fromEntries(everyPairing),
};
