import { BroadcastHub } from '../../broadcast/broadcast-hub';
import { Broadcaster } from '../../broadcast/broadcaster';
import type { Subscriber } from '../../broadcast/subscriber';
import { Trait } from '../../core/flag';
import { nameOf } from '../../core/names';
import { PassThrough } from '../../core/stage';
import { Stream } from '../../stream/stream';
import { check, checkAmount, checkCount, checkOptions } from '../../support/arguments';
import { strathError } from '../../support/errors';
import { abortThroughout } from '../stream/abort';

export interface BroadcastOptions {
  /** How many items a subscriber may fall behind. 1,024 by default. */
  buffer?: number;
  /** What becomes of a subscriber that falls further: it is cancelled (the default), or skips the oldest items. */
  overflow?: 'error' | 'dropOldest';
  /** How many of the last values a new subscriber starts with. 0 by default. */
  replay?: number;
  /** For how many milliseconds the source is read on after the last subscriber has left. 0 by default. */
  linger?: number;
}

/**
 * Returns a stream whose forks are subscribers, which may come and go, and of which none can hold another back.
 *
 * - A fork subscribes when it gets its consumer, and runs wholly in that one's async context. The fastest
 *   subscriber sets the pace. Reading starts a microtask after the first has come.
 * - They share one log of at most `buffer + replay` items. If all are stalled, the source is paused.
 * - One that falls more than `buffer` items behind is cancelled with `STRATH_TOO_SLOW`, as its consumer's signal
 *   would cancel it, even if it is stalled. The destination of its `pipe` or `pipeTo` is destroyed. The error goes
 *   past `errors` and `stopOnError`, unless the consumer would have to emit or throw it, as `each` would.
 * - It first gets a turn of the event loop to catch up. With `'dropOldest'` it skips on instead, past its replay too.
 * - A new subscriber first gets the last `replay` values, which do not count as lag. After the end it gets them
 *   too, and then the end or the fatal error.
 * - The source is released `linger` milliseconds after the last subscriber has left. A later fork gets
 *   `STRATH_RELEASED`. An observer is no subscriber: it keeps nothing open, and ends normally then.
 *
 * [Several readers](../guide/sharing.md) compares it with the other ways to share a stream.
 *
 * @example
 * const prices = _([10, 11, 12]).broadcast({ replay: 1 });
 * console.log(await Promise.all([prices.fork().toArray(), prices.fork().take(1).toArray()]));
 * // => [ [ 10, 11, 12 ], [ 10 ] ]
 * console.log(await prices.fork().toArray());
 * // => [ 12 ]
 */
export function broadcast<T>(this: Stream<T>, options: BroadcastOptions = {}): Stream<T> {
  checkOptions('broadcast', options, ['buffer', 'overflow', 'replay', 'linger']);
  const { buffer = 1024, overflow = 'error', replay = 0, linger = 0 } = options;
  checkCount('broadcast', 'buffer', buffer);
  check(
    ['error', 'dropOldest'].includes(overflow),
    'broadcast',
    'overflow',
    "one of 'error', 'dropOldest'",
    overflow,
  );
  checkCount('broadcast', 'replay', replay, 0);
  checkAmount('broadcast', 'linger', linger);
  const stage = new PassThrough<T>('broadcast', this, Trait.Passive | Trait.Verbatim);
  const evict = ({ output }: Subscriber<T>): void => {
    const message = `${nameOf(stage)}: a subscriber fell more than ${buffer} items behind. Raise buffer, or set overflow to 'dropOldest'.`;
    abortThroughout(output, strathError('TOO_SLOW', message));
  };
  const stream = new Stream(stage);
  const settings = { buffer, dropsOldest: overflow === 'dropOldest', replay, linger };
  stream._hub = new BroadcastHub(stream, new Broadcaster(settings, evict));
  return stream;
}
