import { EventEmitter } from 'node:events';
import { expectTypeOf } from 'expect-type';
import _, { type BroadcastOptions, type Stream } from 'strath';

interface Price {
  cents: number;
}

declare const prices: Stream<Price>;

// A broadcast, its subscribers and its observers have the source's type.
const options: BroadcastOptions = { buffer: 100, overflow: 'dropOldest', replay: 1, linger: Infinity };
expectTypeOf(prices.broadcast()).toEqualTypeOf<Stream<Price>>();
expectTypeOf(prices.broadcast(options).fork()).toEqualTypeOf<Stream<Price>>();
expectTypeOf(prices.broadcast({ overflow: 'error' }).observe()).toEqualTypeOf<Stream<Price>>();
expectTypeOf(prices.broadcast().fork().heartbeat(1000, null)).toEqualTypeOf<Stream<Price | null>>();

const shop = new EventEmitter<{ price: [Price]; closed: [] }>();
expectTypeOf(_.fromEvents('price', shop, { end: 'closed' }).broadcast()).toEqualTypeOf<Stream<Price>>();

// Each subscriber of a single value gets a stream.
expectTypeOf(prices.count().broadcast()).toEqualTypeOf<Stream<number>>();

// The twin.
expectTypeOf(_.broadcast(options, prices)).toEqualTypeOf<Stream<Price>>();
expectTypeOf(_.broadcast({ replay: 1 }, [1, 2])).toEqualTypeOf<Stream<number>>();
expectTypeOf(prices.through(_.broadcast({ replay: 1 }))).toEqualTypeOf<Stream<Price>>();

// @ts-expect-error -- the size goes in the options
prices.broadcast(100);
// @ts-expect-error -- the subscribers share one log, so none can drop the newest
prices.broadcast({ overflow: 'dropNewest' });
// @ts-expect-error -- replay is a count
prices.broadcast({ replay: true });
// @ts-expect-error -- there is no such option
prices.broadcast({ bufferSize: 100 });
