import { protect } from '../../sources/waiting';
import { Timed } from '../../stages/timed';
import { Stream } from '../../stream/stream';
import { check } from '../../support/arguments';
import { Queue } from '../../support/queue';
import { filtered } from '../transforming/filter';

/**
 * Gives a value, then drops those that come in the next `milliseconds`. Errors always pass.
 *
 * @example
 * _([1, 2, 3]).throttle(1000).toArray(console.log);
 * // => [ 1 ]
 */
export function throttle<T>(this: Stream<T>, milliseconds: number): Stream<T> {
  let lastPassed = -Infinity;
  return filtered('throttle', this, () => {
    const now = Date.now();
    // A clock that was set back must not shut the stream for that long.
    if (now >= lastPassed && now - lastPassed < milliseconds) return false;
    lastPassed = now;
    return true;
  });
}

/**
 * Gives a value once no other has followed it for `milliseconds`, or at the end. Errors pass at once.
 *
 * @example
 * _([1, 2, 3]).debounce(1000).toArray(console.log);
 * // => [ 3 ]
 */
export function debounce<T>(this: Stream<T>, milliseconds: number): Stream<T> {
  return new Stream(new DebounceStage(this, milliseconds));
}

/**
 * Holds values back so that no more than `count` pass in any `milliseconds`. Drops nothing, and
 * remembers at most `count` times.
 *
 * @example
 * console.log(await _([1, 2, 3]).ratelimit(2, 10).toArray());
 * // => [ 1, 2, 3 ]
 */
export function ratelimit<T>(this: Stream<T>, count: number, milliseconds: number): Stream<T> {
  check(count >= 1, 'ratelimit', 'count', 'at least 1', count);
  return new Stream(new RateLimitStage(this, count, milliseconds));
}

class DebounceStage<T> extends Timed<T> {
  private waiting: [T] | undefined = undefined;

  constructor(
    source: Stream<T>,
    private readonly milliseconds: number,
  ) {
    super('debounce', source);
  }

  override value(value: T): void {
    this.waiting = [value];
    this.startTimer(this.milliseconds, this.flush.bind(this));
  }

  override flush(): void {
    const { waiting } = this;
    this.waiting = undefined;
    if (waiting !== undefined) this.output.send(waiting[0]);
  }

  override waitingItems(): T[] {
    return this.waiting ?? [];
  }
}

class RateLimitStage<T> extends Timed<T> {
  /** When each value of the current window passed. */
  private readonly times = new Queue<number>();
  private waiting: T[] = [];

  constructor(
    source: Stream<T>,
    private readonly count: number,
    private readonly milliseconds: number,
  ) {
    super('ratelimit', source);
  }

  override value(value: T): void {
    const { milliseconds, times } = this;
    const now = Date.now();
    while (now - (times.at(0) ?? Infinity) >= milliseconds) times.shift();
    if (times.length < this.count) {
      this.pass(value, now);
      return;
    }
    const wait = Math.min(times.shift() + milliseconds - now, milliseconds);
    this.input?.pause();
    this.waiting = [value];
    protect(value);
    this.startTimer(wait, () => {
      this.waiting = [];
      // A timer may fire a millisecond ahead of the clock, which must not add up over windows.
      this.pass(value, Math.max(Date.now(), now + wait));
      this.output.run();
    });
  }

  override produce(): void {
    if (!this.isTiming) super.produce();
  }

  override waitingItems(): T[] {
    return this.waiting;
  }

  override waitingFor(): string | undefined {
    return this.isTiming ? 'to let the next value through' : undefined;
  }

  private pass(value: T, time: number): void {
    this.times.push(time);
    this.output.send(value);
  }
}
