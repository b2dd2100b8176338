import { type Nature, STATELESS, type Wait } from '../../core/nature';
import type { Resource } from '../../core/ownership';
import { Transform } from '../../core/stage';
import { Timer } from '../../stages/timer';
import { Stream } from '../../stream/stream';
import { ignore } from '../../support/guards';

/** How often one value is repeated before the event loop gets a turn to bring a newer one. */
const REPEATS_IN_A_TURN = 1024;

/**
 * Emits the source's newest value whenever the reader asks for one.
 *
 * It starts to read at once, as fast as the source goes, so a value may be skipped or repeated. Every error
 * is kept until it is read, without limit. On an endless synchronous source, the call never returns.
 *
 * @example
 * const prices = _<number>();
 * const current = prices.latest();
 * prices.write(10);
 * prices.write(11);
 * current.take(2).toArray(console.log);
 * // => [ 11, 11 ]
 */
export function latest<T>(this: Stream<T>): Stream<T> {
  const stage = new LatestStage(this);
  const stream = new Stream(stage);
  stage.input?.resume();
  return stream;
}

class LatestStage<T> extends Transform<T> {
  private readonly timer = new Timer(this.output);
  private newest: [T] | undefined = undefined;
  /** The last of those to have been sent. */
  private sent: [T] | undefined = undefined;
  private repeats = 0;
  private readonly reading: Resource;

  constructor(source: Stream<T>) {
    super('latest', source);
    // It would read on for ever, so it counts as a resource until its source has ended.
    this.reading = this.output.own({ close: ignore });
  }

  get nature(): Nature {
    return { ...STATELESS, holds: this.untilClear.bind(this), remembers: 'hidden' };
  }

  override value(value: T): void {
    this.newest = [value];
    this.output.run();
  }

  override end(): void {
    this.timer.close();
    this.output.disown(this.reading);
    this.output.run();
  }

  override produce(): void {
    const { newest, output } = this;
    if (this.timer.isOpen) return;
    const isLast = this.input === undefined;
    this.sent = newest;
    if (newest !== undefined) output.send(newest[0]);
    if (isLast) output.finish();
    if (isLast || newest === undefined) return;
    if (++this.repeats % REPEATS_IN_A_TURN === 0) this.timer.start(0, output.run.bind(output));
    else output.run();
  }

  override stall(): void {
    // The source is never held back.
  }

  /** A value is done with once it has been sent or replaced. Its repeats do not count. */
  private *untilClear(): Wait {
    const { newest } = this;
    while (this.newest === newest && this.sent !== newest) yield;
  }
}
