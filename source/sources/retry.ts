import { type Context, contextOf } from '../core/context';
import { Fault, type FaultOrigin } from '../core/fault';
import { Trait } from '../core/flag';
import { type Nature, PULLED } from '../core/nature';
import type { Description } from '../core/protocol';
import { cancel } from '../core/release';
import { Transform } from '../core/stage';
import { Timer } from '../stages/timer';
import { Stream } from '../stream/stream';
import { checkBoolean, checkFunction, checkOptions } from '../support/arguments';
import { RETRY_OPTIONS, type RetryOptions, type RetryPolicy, toRetryPolicy } from '../tasks/retry-policy';
import { passBlame } from './blame';
import { deferred } from './simple';
import type { Source } from './types';

/**
 * Reads the source that `factory` returns, and calls `factory` again if that source fails.
 *
 * - `factory` is first called when reading starts. A failed source is cancelled before the next attempt.
 * - Each new source is read from its start. To avoid repeated values, have `factory` resume where the last
 *   one stopped.
 * - Once the attempts are used up, or if `when` says no, the error is passed on. The rest of that source, if
 *   it has any more, is still read.
 * - The options are those of `retry` in `mapAsync`. With `resetOnValue`, each value resets the count of
 *   attempts, which suits a feed that reconnects.
 *
 * @example
 * let calls = 0;
 * const connect = async () => (++calls < 3 ? Promise.reject(new Error('refused')) : 'connected');
 * console.log(await _.retry(connect, { attempts: 5, delay: 1 }).toArray(), calls);
 * // => [ 'connected' ] 3
 */
export function retry<T>(
  factory: () => Source<T>,
  options: RetryOptions & { resetOnValue?: boolean } = {},
): Stream<T> {
  checkFunction('retry', 'factory', factory);
  checkOptions('retry', options, [...RETRY_OPTIONS, 'resetOnValue']);
  const { resetOnValue = false } = options;
  checkBoolean('retry', 'resetOnValue', resetOnValue);
  return new Stream(new RetrySource(factory, toRetryPolicy('retry', options), resetOnValue));
}

class RetrySource<T> extends Transform<T> {
  context: Context | undefined = undefined;
  private blamed: FaultOrigin | undefined = undefined;
  private readonly timer = new Timer(this.output);
  private attempts = 0;
  /** True while the policy has yet to say what to do about an error. */
  private isDeciding = false;

  constructor(
    private readonly factory: () => Source<T>,
    private readonly policy: RetryPolicy,
    private readonly resetsOnValue: boolean,
  ) {
    super('retry', undefined, Trait.Verbatim);
  }

  get nature(): Nature {
    return { ...PULLED, errors: 'handles' };
  }

  override blame(origin: FaultOrigin): void {
    this.blamed ??= origin;
  }

  override value(value: T): void {
    if (this.resetsOnValue) this.attempts = 1;
    super.value(value);
  }

  override error(fault: Fault): void {
    this.isDeciding = true;
    this.input?.pause();
    this.policy(fault.error, this.attempts, (verdict) => {
      this.isDeciding = false;
      if ('wait' in verdict) {
        this.timer.start(verdict.wait, this.output.run.bind(this.output));
        cancel(this, this.name);
        return;
      }
      this.output.fail(
        verdict.error === fault.error ? fault : new Fault(verdict.error, undefined, fault.isFatal),
      );
      this.output.run();
    });
  }

  override produce(): void {
    if (this.timer.isOpen || this.isDeciding) return;
    if (this.input === undefined) contextOf(this).run(this.attempt, undefined, undefined);
    else super.produce();
  }

  private readonly attempt = (): void => {
    this.attempts++;
    const attempt = deferred('defer', this.factory)._outlet();
    passBlame(attempt, this.blamed && { ...this.blamed, attempts: this.attempts });
    attempt.attach(this);
    this.input?.resume();
  };

  override isSpent(): boolean {
    return this.input !== undefined && !this.isDeciding;
  }

  override inlet(): undefined {
    return undefined;
  }

  override describe(): Description {
    return { waitingFor: this.timer.isOpen || this.isDeciding ? 'to try again' : undefined };
  }
}
