import { expectTypeOf } from 'expect-type';
import _, { type BatchesOptions, type ExpandContext, type ExpandOptions, type Stream } from 'strath';
import * as lean from 'strath/lean';

interface Order {
  id: number;
  account: string;
}

declare const orders: Stream<Order>;
declare const batching: BatchesOptions<Order>;
declare const expanding: ExpandOptions<Order>;
declare function insert(batch: Order[]): Promise<void>;
declare function price(batch: Order[]): Promise<(number | Error)[]>;
declare function check(batch: Order[]): Promise<readonly string[] | undefined>;
declare function visit(order: Order, context: ExpandContext<Order>): Promise<string>;

const limiter = _.limiter({
  rate: [
    { count: 10, per: 1000 },
    { count: 5000, per: 86_400_000 },
  ],
});

// mapBatches gives the results less their errors, or else the values.
expectTypeOf(orders.mapBatches(insert, batching)).toEqualTypeOf<Stream<Order>>();
expectTypeOf(orders.mapBatches(price)).toEqualTypeOf<Stream<number>>();
expectTypeOf(orders.mapBatches((): unknown[] => [])).toEqualTypeOf<Stream<unknown>>();
expectTypeOf(orders.mapBatches(() => [1, new RangeError()])).toEqualTypeOf<Stream<number>>();
expectTypeOf(orders.mapBatches(check)).toEqualTypeOf<Stream<string | Order>>();
expectTypeOf(orders.mapBatches((batch) => batch.map(({ id }) => id))).toEqualTypeOf<Stream<number>>();
expectTypeOf(orders.mapBatches(async () => {})).toEqualTypeOf<Stream<Order>>();
expectTypeOf(orders.through(_.mapBatches(price))).toEqualTypeOf<Stream<number>>();
expectTypeOf(lean.pipe([] as Order[], lean.mapBatches(price))).toEqualTypeOf<lean.Stream<number>>();
expectTypeOf(lean.pipe([] as Order[], lean.expand(visit))).toEqualTypeOf<lean.Stream<string>>();
orders.mapBatches(
  (batch, { signal }) => {
    expectTypeOf(batch).toEqualTypeOf<Order[]>();
    expectTypeOf(signal).toEqualTypeOf<AbortSignal>();
  },
  { limiter, weight: ({ account }) => account.length, isolate: ({ message }) => message === 'refused' },
);
// @ts-expect-error -- a result is an array, or nothing
orders.mapBatches(async (batch) => batch.length);
// @ts-expect-error -- a batch has no key
orders.mapBatches(insert, { key: 'account' });
// @ts-expect-error -- a weight is that of one value
orders.mapBatches(insert, { weight: (batch: Order[]) => batch.length });

// A result whose type has the fields of an error is no error.
declare function describe(batch: Order[]): Promise<{ name: string; message: string }[]>;
expectTypeOf(orders.mapBatches(describe)).toEqualTypeOf<Stream<{ name: string; message: string }>>();

// expand adds values of its source's type, and gives its callback's results.
expectTypeOf(orders.expand(visit, expanding)).toEqualTypeOf<Stream<string>>();
expectTypeOf(orders.through(_.expand(visit))).toEqualTypeOf<Stream<string>>();
expectTypeOf(
  orders.expand(async (order, { add }) => (add({ ...order, id: 0 }), order.id), {
    unique: 'id',
    key: ({ account }) => account,
    keyConcurrency: 3,
  }),
).toEqualTypeOf<Stream<number>>();
// @ts-expect-error -- what is added is a value, not a result
orders.expand(({ id }, { add }) => (add(id), id));
// @ts-expect-error -- there is no such property
orders.expand(visit, { unique: 'name' });
// @ts-expect-error -- it keeps no order
orders.expand(visit, { ordered: true });

// The finer limits go wherever key does.
const limits = { limiter, keyConcurrency: 2, timeout: 9, grace: 0, readAhead: 8, priority: -1 };
expectTypeOf(
  orders.mapAsync(({ id }) => id, { ...limits, key: 'account', weight: ({ id }) => id }),
).toEqualTypeOf<Stream<number>>();
expectTypeOf(orders.forEach(String, { ...limits, key: 'account', weight: 2 })).toEqualTypeOf<Promise<void>>();
// @ts-expect-error -- a priority is the stream's, not a value's
orders.tapAsync(String, { priority: ({ id }: Order) => id });

expectTypeOf(limiter.run(async () => 'a')).toEqualTypeOf<Promise<string>>();
expectTypeOf(
  limiter.run(({ signal }) => signal.aborted, { weight: 2, priority: 1, signal: AbortSignal.abort() }),
).toEqualTypeOf<Promise<boolean>>();
expectTypeOf([limiter.running, limiter.waiting]).toEqualTypeOf<number[]>();
limiter.resume();
// @ts-expect-error -- the counts are read-only
limiter.waiting = 0;
// @ts-expect-error -- it takes a call to make, not one that has been made
limiter.run(insert([]));

orders.deadLetter<Order>(() => {}, {
  maxInARow: 10,
  when: ({ value, error }) => expectTypeOf([value.account, error.message]).toEqualTypeOf<string[]>(),
});
