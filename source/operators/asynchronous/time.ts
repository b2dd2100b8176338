import { Trait } from '../../core/flag';
import { fieldsAsMemory, type Nature, STATELESS } from '../../core/nature';
import type { Description } from '../../core/protocol';
import { Transform } from '../../core/stage';
import { filtered } from '../../stages/steps';
import { Timer } from '../../stages/timer';
import { Waiting } from '../../stages/waiting';
import { Stream } from '../../stream/stream';
import { check } from '../../support/arguments';
import { Clock, steadyTime } from '../../support/clock';
import { Queue, untilShifted } from '../../support/queue';

/**
 * Emits a value, and then drops the values that come in the next `milliseconds`.
 *
 * Errors are never dropped.
 *
 * @example
 * _([1, 2, 3]).throttle(1000).toArray(console.log);
 * // => [ 1 ]
 */
export function throttle<T>(this: Stream<T>, milliseconds: number): Stream<T> {
  const state = { lastPassed: -Infinity };
  const passes = (): boolean => {
    const now = Date.now();
    // A clock that was set back must not shut the stream for that long.
    if (now >= state.lastPassed && now - state.lastPassed < milliseconds) return false;
    state.lastPassed = now;
    return true;
  };
  return filtered('throttle', this, passes, state, fieldsAsMemory(state, 'lastPassed'));
}

/**
 * Emits a value only when no newer one has come for `milliseconds`.
 *
 * The last value is emitted as soon as the source ends. Errors pass at once.
 *
 * @example
 * _([1, 2, 3]).debounce(1000).toArray(console.log);
 * // => [ 3 ]
 */
export function debounce<T>(this: Stream<T>, milliseconds: number): Stream<T> {
  return new Stream(new DebounceStage(this, milliseconds));
}

/**
 * Slows the stream to at most `count` values in any period of `milliseconds`.
 *
 * It drops nothing, and remembers the times of at most `count` values. To count retries too, or to share a
 * rate among streams, see `_.limiter`.
 *
 * @example
 * console.log(await _([1, 2, 3]).ratelimit(2, 10).toArray());
 * // => [ 1, 2, 3 ]
 */
export function ratelimit<T>(this: Stream<T>, count: number, milliseconds: number): Stream<T> {
  check(count >= 1, 'ratelimit', 'count', 'at least 1', count);
  // eslint-disable-next-line @typescript-eslint/no-unnecessary-type-conversion -- Highland takes a number in a string
  return new Stream(new RateLimitStage(this, count, Number(milliseconds)));
}

class DebounceStage<T> extends Transform<T> {
  private readonly timer = new Timer(this.output);
  private readonly waiting = new Waiting<T>(this.output);

  constructor(
    source: Stream<T>,
    private readonly milliseconds: number,
  ) {
    super('debounce', source, Trait.Passive | Trait.Verbatim | Trait.Salvages);
  }

  get nature(): Nature {
    return { ...STATELESS, holds: () => untilShifted(this.waiting) };
  }

  override value(value: T): void {
    const dropped = this.waiting.length > 0 ? this.waiting.shift() : value;
    if (dropped !== value) this.output.discard(dropped);
    this.waiting.push(value);
    this.timer.start(this.milliseconds, this.flush.bind(this));
  }

  override flush(): void {
    if (this.waiting.length > 0) this.output.send(this.waiting.shift());
  }
}

class RateLimitStage<T> extends Transform<T> {
  private readonly timer = new Timer(this.output);
  private readonly waiting = new Waiting<T>(this.output);
  private readonly clock = new Clock(steadyTime);
  /** When each value of the current window passed. */
  private readonly times = new Queue<number>();

  constructor(
    source: Stream<T>,
    private readonly count: number,
    private readonly milliseconds: number,
  ) {
    super('ratelimit', source, Trait.Verbatim);
  }

  get nature(): Nature {
    return { ...STATELESS, errors: 'holds', holds: () => untilShifted(this.waiting) };
  }

  override value(value: T): void {
    const { clock, milliseconds, times } = this;
    const now = clock.now();
    while (now - (times.at(0) ?? Infinity) >= milliseconds) times.shift();
    if (times.length < this.count) {
      this.pass(value, now);
      return;
    }
    const due = Math.min(times.shift(), now) + milliseconds;
    this.input?.pause();
    this.waiting.push(value);
    this.timer.start(due - now, () => {
      // Under fake timers, the real time between the window's values means nothing, so they expire together.
      if (!clock.waited(now, due)) while (times.length > 0) times.shift();
      // A timer may fire a millisecond ahead of the clock, which must not add up over windows.
      this.pass(this.waiting.shift(), Math.max(clock.now(), due));
      this.output.run();
    });
  }

  override produce(): void {
    if (!this.timer.isOpen) super.produce();
  }

  override isSpent(): boolean {
    return this.waiting.length === 0;
  }

  override describe(): Description {
    return { waitingFor: this.timer.isOpen ? 'to let the next value through' : undefined };
  }

  private pass(value: T, time: number): void {
    this.times.push(time);
    this.output.send(value);
  }
}
