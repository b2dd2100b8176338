import { Trait } from '../../core/flag';
import { type Nature, OPENS_STREAMS } from '../../core/nature';
import { type Nil, nil } from '../../core/nil';
import { cancel } from '../../core/release';
import { blame } from '../../sources/blame';
import { OPENS_RESULTS } from '../../sources/inner';
import type { Inner } from '../../sources/types';
import { Join } from '../../stages/join';
import { PassingLane } from '../../stages/lane';
import { Stream } from '../../stream/stream';
import { checkFunction } from '../../support/arguments';

/**
 * Turns each value into a source, and reads only the newest of those sources.
 *
 * When a new value arrives, the previous source is cancelled. The result ends when this stream and the last
 * source have ended. To cancel a `fetch` too, see `_.withSignal`.
 *
 * @example
 * const search = (text: string) => new Promise<string>((resolve) => setTimeout(resolve, 5, `found ${text}`));
 * console.log(await _(['s', 'st', 'str']).switchMap(search).toArray());
 * // => [ 'found str' ]
 */
export function switchMap<T, U>(this: Stream<T>, transform: (value: T) => Inner<U> | Nil): Stream<U> {
  checkFunction('switchMap', 'transform', transform);
  return new Stream(new SwitchStage<U>(this, transform as (value: unknown) => unknown));
}

class SwitchStage<U> extends Join<U, U> {
  /** Reads one inner source after another. */
  private readonly lane = new PassingLane<U>(this);

  constructor(
    source: Stream<unknown>,
    private readonly transform: (value: unknown) => unknown,
  ) {
    super('switchMap', source, OPENS_RESULTS, Trait.Verbatim);
  }

  get nature(): Nature {
    return OPENS_STREAMS;
  }

  override value(value: unknown): void {
    const { lane, output, transform } = this;
    cancel(lane, this.name);
    let result;
    try {
      result = transform(value);
    } catch (error) {
      output.fail(error, { value });
      return;
    }
    if (result === nil) output.finish();
    else if (!this.open(lane, result, value)) return;
    if (lane.input !== undefined) blame(lane.input, value, this);
    // The callback may have destroyed the stream.
    if (output.finished) cancel(lane, this.name);
    else if (output.ready) lane.input?.resume();
  }

  closed(): void {
    this.output.run();
  }

  override produce(): void {
    const { lane, output } = this;
    this.input?.resume();
    if (output.ready) lane.input?.resume();
    if (this.input === undefined && lane.input === undefined) output.finish();
  }

  override stall(): void {
    super.stall();
    this.lane.input?.pause();
  }
}
