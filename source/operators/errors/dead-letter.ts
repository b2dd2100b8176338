import { type Context, inContext } from '../../core/context';
import type { Fault, FaultOrigin } from '../../core/fault';
import { nameOf } from '../../core/names';
import { fieldsAsMemory, type Nature } from '../../core/nature';
import { abandon } from '../../core/release';
import { type Destination, type DestinationEvents, isDestination } from '../../interop/destination';
import { SideWriter } from '../../interop/side-writer';
import type { Writable } from '../../sinks/pipe';
import { blameMappedPromises } from '../../sources/blame';
import { Stream } from '../../stream/stream';
import { check, checkCount, checkFunction, checkOptions } from '../../support/arguments';
import type { ErrorItem } from '../../support/error-item';
import { asError, strathError, warn } from '../../support/errors';
import { afterTurn, isTurnDue } from '../../support/fairness';
import { answerOf } from '../../support/given';
import { ignore, isThenable } from '../../support/guards';
import { throwLater } from '../../support/schedule';

/** An error, and the value that caused it. */
export interface Failure<Value = unknown> {
  /** The error, just as it was thrown. */
  error: ErrorItem;
  /** The value that the failing callback was given. For a parser, the record's text. */
  value: Value;
  /** The name of the operator that failed, or its label from `named`. */
  stage: string;
  /** How many attempts were made. 1 without `retry`. */
  attempts: number;
}

export interface DeadLetterOptions<Value = unknown> {
  /**
   * How many failures to allow. One more ends the stream with `STRATH_TOO_MANY_FAILURES`. No limit by
   * default.
   */
  max?: number;
  /** How many failures to allow with no value between, which is how an outage shows. One more ends the stream too. */
  maxInARow?: number;
  /** Returns whether to take a failure. One that it refuses is passed on as an error, and counts for neither limit. */
  when?: (failure: Failure<Value>) => unknown;
}

/**
 * Takes each failed value out of the stream, and passes `{ error, value, stage, attempts }` to `target`.
 *
 * - It takes the errors that one value caused, such as a callback that threw or a bad row in a file. Other
 *   errors are passed on, and so are fatal ones.
 * - `target` is a function, which is awaited, or a writable of objects, which is ended as by `tee`.
 * - The stream waits for `target`, so failures do not pile up. It ends only when `target` has had them all.
 * - To stop at an outage, and not set good values aside, pass `when` or `maxInARow`.
 * - If `target` fails, the stream ends with that error.
 * - In TypeScript, the failed values are not checked against `Value`.
 *
 * [Failures and outages](../jobs/failures.md) lists which errors it takes.
 *
 * @example
 * _(['1', 'x', '3'])
 *   .map((text): unknown => JSON.parse(text))
 *   .deadLetter(({ stage, value }) => console.log(stage, 'failed on', value))
 *   .toArray(console.log);
 * // => map failed on x
 * // => [ 1, 3 ]
 */
export function deadLetter<T, Value = unknown>(
  this: Stream<T>,
  target: ((failure: Failure<Value>) => unknown) | Writable | WritableStream<Failure<Value>>,
  options: DeadLetterOptions<Value> = {},
): Stream<T> {
  const isTarget = typeof target === 'function' || isDestination(target);
  check(isTarget, 'deadLetter', 'target', 'a function or a writable stream', target);
  // Or the mistake would show only at the first failure, perhaps hours into the job.
  const takesObjects = (target as { writableObjectMode?: unknown }).writableObjectMode !== false;
  check(takesObjects, 'deadLetter', 'target', 'in object mode (for a file, pass a function)', target);
  checkOptions('deadLetter', options, ['max', 'maxInARow', 'when']);
  const { max = Infinity, maxInARow = Infinity, when = () => true } = options;
  checkCount('deadLetter', 'maxInARow', maxInARow, 0);
  checkFunction('deadLetter', 'when', when);
  checkCount('deadLetter', 'max', max, 0);
  blameMappedPromises(this._outlet());
  return new Stream(
    new DeadLetterStage(this, target, { max, maxInARow, when } as Required<DeadLetterOptions>),
  );
}

export class DeadLetterStage<T> extends SideWriter<T> {
  protected readonly waitingFor = 'to have its target take a failure';
  context: Context | undefined = undefined;
  private readonly counts = { failures: 0, inARow: 0 };
  /** The error for too many failures, which is sent once the target has had the earlier ones. */
  private excess: Error | undefined = undefined;

  constructor(
    source: Stream<T>,
    target: unknown,
    private readonly limits: Required<DeadLetterOptions>,
  ) {
    super('deadLetter', source, target, typeof target !== 'function');
  }

  override get nature(): Nature {
    const isMoot = this.limits.max === Infinity && this.limits.maxInARow === Infinity;
    return { ...super.nature, remembers: { ...fieldsAsMemory(this.counts, 'failures', 'inARow'), isMoot } };
  }

  /** @compiled */
  override value(value: T): void {
    this.counts.inARow = 0;
    this.output.send(value);
  }

  override error(fault: Fault): void {
    // With the target gone, as when its own reader has had enough, the error must not vanish.
    if (fault.origin === undefined || fault.isFatal || this.destination === undefined)
      this.output.fail(fault);
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it is called on this
    else inContext(this, this.setAside, fault);
  }

  protected override open(target: unknown, events: DestinationEvents): Destination {
    return typeof target === 'function'
      ? openFunction(target as (failure: unknown) => unknown, events)
      : super.open(target, events);
  }

  protected report(error: unknown): void {
    this.output.finishWith(error);
  }

  protected override complete(): void {
    if (this.excess === undefined) super.complete();
    else this.output.finishWith(this.excess);
  }

  private setAside(fault: Fault): void {
    const { counts } = this;
    const { max, maxInARow, when } = this.limits;
    const { value, stage = '', attempts = 1 } = fault.origin as FaultOrigin;
    const failure = { error: fault.error as ErrorItem, value, stage, attempts };
    let isTaken;
    try {
      isTaken = answerOf(this.name, when(failure), value);
    } catch (error) {
      this.output.finishWith(error);
      return;
    }
    if (!isTaken) this.output.fail(fault);
    else if (counts.failures++ >= max) this.giveUp(`than max (${max})`, fault.error);
    else if (counts.inARow++ >= maxInARow) this.giveUp(`in a row than maxInARow (${maxInARow})`, fault.error);
    else this.write(failure);
  }

  private giveUp(limit: string, cause: unknown): void {
    const message = `${nameOf(this)}: more values have failed ${limit} allows. The last error is the cause.`;
    this.excess = strathError('TOO_MANY_FAILURES', message, { cause });
    if (this.input !== undefined) abandon(this.input, nameOf(this), this.excess);
    this.end();
  }
}

/** A function as a destination, which has no room while the promise that it gave is pending. */
function openFunction(
  take: (item: unknown) => unknown,
  { drained, failed = warn, flushed = ignore }: DestinationEvents,
): Destination {
  let next = drained;
  let onRejected = failed;
  let pendingWrites = 0;
  const flush = (): void => {
    if (pendingWrites === 0) flushed();
    else next = flushed;
  };
  const leave = (): undefined => {
    next = ignore;
    onRejected = warn;
  };
  const onFulfilled = (): void => {
    if (isTurnDue()) {
      afterTurn(onFulfilled);
      return;
    }
    pendingWrites--;
    next();
  };
  return {
    countPending() {
      return pendingWrites;
    },
    write(item) {
      const result = take(item);
      if (!isThenable(result)) return true;
      pendingWrites++;
      Promise.resolve(result)
        .then(onFulfilled, (error: unknown) => {
          onRejected(asError(error));
        })
        .catch(throwLater);
      return false;
    },
    end: flush,
    flush,
    leave,
    abort: leave,
  };
}
