import { expectTypeOf } from 'expect-type';
import _, { type Stream, type TimeWindow } from 'strath';

interface User {
  id: number;
  name: string;
}

interface Order {
  id: number;
  user: number;
  at: Date;
  note: string;
}

declare const users: Stream<User>;
declare const orders: Stream<Order>;

// Keys, limiters and retries.
const limiter = _.limiter({ concurrency: 2, rate: { count: 1, per: 10 } });
limiter.concurrency = 3;
expectTypeOf(orders.mapAsync(async ({ note }) => note, { key: 'user', limiter })).toEqualTypeOf<
  Stream<string>
>();
orders.forEach(String, { key: (order) => order.at.getDay(), readAhead: 9 });
orders.tapAsync(String, {
  retry: { delay: (error, attempt) => error.message.length * attempt, when: async () => true },
});
_.retry(() => orders, { resetOnValue: true, jitter: 0.5 });
// @ts-expect-error: an order has no such property
orders.mapAsync(String, { key: 'name' });
// @ts-expect-error: a delay is not awaited
orders.mapAsync(String, { retry: { delay: async () => 1 } });
// @ts-expect-error: a rate needs its period
_.limiter({ rate: { count: 1 } });

expectTypeOf(_.withSignal(async (signal) => signal.aborted)).toEqualTypeOf<Stream<boolean>>();
expectTypeOf(orders.demux('user', { idle: 5 })).toEqualTypeOf<Stream<[key: number, values: Stream<Order>]>>();

// A window's key has the type that the selector gives.
expectTypeOf(orders.windowByTime({ time: 'at', size: 5 })).toEqualTypeOf<Stream<TimeWindow<Order>>>();
expectTypeOf(orders.windowByTime({ time: 'id', gap: 5, key: 'note' })).toEqualTypeOf<
  Stream<TimeWindow<Order, string>>
>();
expectTypeOf(
  orders.windowByTime({ time: (order) => order.at, size: 5, step: 1, key: (order) => order.id > 1 }),
).toEqualTypeOf<Stream<TimeWindow<Order, boolean>>>();
expectTypeOf(_.windowByTime({ time: 'at', size: 5, key: 'user' }, orders)).toEqualTypeOf<
  Stream<TimeWindow<Order, number>>
>();
expectTypeOf(orders.through(_.windowByTime({ time: 'at', size: 5, key: 'user' }))).toEqualTypeOf<
  Stream<TimeWindow<Order, number>>
>();
// @ts-expect-error: a note is no time
orders.windowByTime({ time: 'note', size: 5 });
// @ts-expect-error: sessions have no size
orders.windowByTime({ time: 'at', size: 5, gap: 5 });
// @ts-expect-error: it needs a size or a gap
orders.windowByTime({ time: 'at' });

// Only a side that can be missing may be undefined.
expectTypeOf(users.joinSorted(orders, { key: 'id' })).toEqualTypeOf<Stream<[User, Order]>>();
expectTypeOf(users.joinSorted(orders, { key: 'id', otherKey: 'user', type: 'left' })).toEqualTypeOf<
  Stream<[User, Order | undefined]>
>();
expectTypeOf(users.joinSorted(orders, { key: (row) => row.id, type: 'right' })).toEqualTypeOf<
  Stream<[User | undefined, Order]>
>();
expectTypeOf(
  users.joinSorted(orders, {
    key: (user) => user.name,
    otherKey: (order) => order.note,
    type: 'outer',
    compare: (a, b) => a.localeCompare(b),
  }),
).toEqualTypeOf<Stream<[User, Order] | [User, undefined] | [undefined, Order]>>();
users.joinSorted(orders, { key: 'id', type: 'outer' }).each(([user, order]) => {
  if (user === undefined) expectTypeOf(order).toEqualTypeOf<Order>();
});
users.joinSorted(orders, { key: 'id', compare: (a, b) => b - a });
expectTypeOf(_.joinSorted(orders, { key: 'id' }, users)).toEqualTypeOf<Stream<[User, Order]>>();
expectTypeOf(users.through(_.joinSorted(orders, { key: 'id', otherKey: 'user' }))).toEqualTypeOf<
  Stream<[User, Order]>
>();
// @ts-expect-error: an order has no name, and no other key is given
users.joinSorted(orders, { key: 'name' });
// @ts-expect-error: there is no such join
users.joinSorted(orders, { key: 'id', type: 'cross' });
