import { Writable } from 'node:stream';
import { expectTypeOf } from 'expect-type';
import _, { type CheckpointOptions, type DeadLetterOptions, type Failure, type Stream } from 'strath';

interface Order {
  id: number;
}

declare const orders: Stream<Order>;
declare const options: CheckpointOptions & DeadLetterOptions;
declare function store(failure: Failure<Order>): Promise<void>;

expectTypeOf(orders.deadLetter(store, options)).toEqualTypeOf<Stream<Order>>();
expectTypeOf(orders.deadLetter(new Writable())).toEqualTypeOf<Stream<Order>>();
expectTypeOf(orders.deadLetter(new WritableStream<Failure>())).toEqualTypeOf<Stream<Order>>();
expectTypeOf(orders.deadLetter(_<Failure>())).toEqualTypeOf<Stream<Order>>();
expectTypeOf(orders.through(_.deadLetter(store))).toEqualTypeOf<Stream<Order>>();
orders.deadLetter(({ error, value, stage, attempts }) => {
  expectTypeOf([error.message, stage]).toEqualTypeOf<string[]>();
  expectTypeOf(value).toBeUnknown();
  expectTypeOf(attempts).toBeNumber();
});

const ids = orders.checkpoint(
  (rows) => rows.mapAsync(async ({ id }) => id).deadLetter(store),
  (row) => expectTypeOf(row).toEqualTypeOf<Order>(),
  options,
);
expectTypeOf(ids).toEqualTypeOf<Stream<number>>();
const describe = _.pipeline(_.map(({ id }: Order) => String(id)));
expectTypeOf(orders.checkpoint(describe, ({ id }) => id)).toEqualTypeOf<Stream<string>>();
expectTypeOf(
  orders.checkpoint(
    _.filter(({ id }) => id > 0),
    ({ id }) => id,
  ),
).toEqualTypeOf<Stream<Order>>();
expectTypeOf(orders.through(_.checkpoint(describe, ({ id }) => id))).toEqualTypeOf<Stream<string>>();

// @ts-expect-error -- a target is a function or a writable
orders.deadLetter([]);
// @ts-expect-error -- steps must give a stream
orders.checkpoint(() => 1, String);
// @ts-expect-error -- a save gets a value of the source, not a result
orders.checkpoint(describe, (text: string) => text);
