import { type Clock, install } from '@sinonjs/fake-timers';
import type { ExecutionContext } from 'ava';
import _ from '../../source';

export { _ };

export const boom = new Error('boom');

export const range = (count: number): number[] => Array.from({ length: count }, (_unused, index) => index);

/** Waits for the event loop's next turn, which is when an early finish releases. */
export const turn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

export function installClock(): Clock {
  return install({
    toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'setImmediate', 'Date'],
  });
}

/** Fakes timers until the test is over. The test must be serial. */
export function useClock(t: ExecutionContext): Clock {
  const clock = installClock();
  t.teardown(() => {
    clock.uninstall();
  });
  return clock;
}

/** A stream of these items, in which an `Error` is sent as an error. */
export function streamOf<T>(...items: (T | Error)[]): _.Stream<T> {
  const stream = _<T>();
  for (const item of items) {
    if (item instanceof Error) stream.writeError(item);
    else stream.write(item);
  }
  return stream.end();
}

/** Starts reading, and gives an array that fills with values, errors and at last `nil` as they come. */
export function record(stream: _.Stream<unknown>): unknown[] {
  const items: unknown[] = [];
  stream
    .consume((error: unknown, value, push, next) => {
      items.push(error ?? value);
      if (_.isNil(value)) push(null, _.nil);
      else next();
    })
    .resume();
  return items;
}

/** All of a stream's values and errors, in order. */
export function itemsOf(stream: _.Stream<unknown>): Promise<unknown[]> {
  return stream
    .errors<unknown>((error, push) => {
      push(null, error);
    })
    .toArray();
}
