import type { Fault } from '../../core/fault';
import { hubOf } from '../../stream/hub';
import type { Stream } from '../../stream/stream';
import { checkCount } from '../../support/arguments';
import { Queue } from '../../support/queue';

/**
 * Remembers the last `count` values, so that a fork or observer that is made later starts with them.
 *
 * This works even after the stream has ended. An error is remembered only until the next value. It returns
 * the same stream.
 *
 * @example
 * const prices = _([10, 11, 12]).replay(2);
 * prices.fork().toArray(console.log);
 * // => [ 10, 11, 12 ]
 * prices.fork().toArray(console.log);
 * // => [ 11, 12 ]
 */
export function replay<T>(this: Stream<T>, count: number): Stream<T> {
  checkCount('replay', 'count', count, 0);
  const hub = hubOf(this);
  const recent = new Recent<T>(count);
  for (const value of hub.recent ?? []) recent.add(value);
  hub.recent = recent;
  return this;
}

class Recent<T> extends Queue<T> {
  fault: Fault | undefined = undefined;

  constructor(private readonly limit: number) {
    super();
  }

  add(value: T): void {
    this.fault = undefined;
    this.push(value);
    if (this.length > this.limit) this.shift();
  }
}
