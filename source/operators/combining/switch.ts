import { type Nil, nil } from '../../core/nil';
import type { Sink } from '../../core/protocol';
import { cancel } from '../../core/release';
import type { Inner } from '../../sources/types';
import { Join } from '../../stages/join';
import { Stream } from '../../stream/stream';
import { checkFunction } from '../../support/arguments';

/**
 * Reads the source that `transform` makes of the newest value, and cancels it as soon as there is a
 * newer one, be that one that waited for a slow reader. Ends when this stream and the last source have.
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

class SwitchStage<U> extends Join<U, Sink<U>> {
  /** Reads one inner source after another. */
  private readonly lane: Sink<U> = {
    input: undefined,
    output: this.output,
    value: this.output.send.bind(this.output),
    error: this.output.fail.bind(this.output),
    end: this.output.run.bind(this.output),
  };

  constructor(
    source: Stream<unknown>,
    private readonly transform: (value: unknown) => unknown,
  ) {
    super('switchMap', source);
  }

  override value(value: unknown): void {
    const { lane, output, transform } = this;
    cancel(lane, this.name);
    let result;
    try {
      result = transform(value);
    } catch (error) {
      output.fail(error);
      return;
    }
    if (result === nil) output.finish();
    else if (!this.open(result, lane)) return;
    // The callback may have destroyed the stream.
    if (output.finished) cancel(lane, this.name);
    else if (output.ready) lane.input?.resume();
  }

  override end(): void {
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

  /** Its values are not what it opens. */
  override adopt(): undefined {
    return undefined;
  }

  protected lanes(): Sink<U>[] {
    return [this.lane];
  }
}
