import type { Channel } from '../../core/channel';
import { Trait } from '../../core/flag';
import { type Nature, OPENS_STREAMS, STATELESS } from '../../core/nature';
import type { Handed } from '../../core/ownership';
import type { Share } from '../../core/relay';
import { abandon } from '../../core/release';
import { adopt } from '../../sources/inner';
import { of } from '../../sources/simple';
import { toStream } from '../../sources/to-stream';
import type { ChunkOf, Inner, NodeReadable, Source } from '../../sources/types';
import { Forwarder } from '../../stages/forwarder';
import { Stream } from '../../stream/stream';
import { warnOfExtraArgument } from '../../support/warnings';

/**
 * Emits this stream's items, and then those of `next`.
 *
 * Any number of streams can be joined in this way without overflowing the stack.
 *
 * @example
 * _([1, 2]).concat([3]).toArray(console.log);
 * // => [ 1, 2, 3 ]
 */
export function concat<T, Given extends NodeReadable>(
  this: Stream<T>,
  next: Given,
): Stream<T | ChunkOf<Given>>;
export function concat<T, U = T>(this: Stream<T>, next: Source<U>): Stream<T | U>;
export function concat<T, U = T>(this: Stream<T>, next: Source<U>): Stream<T | U> {
  if (arguments.length > 1) warnOfExtraArgument('concat', 'Call concat once for each source.');
  return concatenated<T | U>('concat', this, toStream(next));
}

/**
 * Emits `value` after this stream's last item.
 *
 * @example
 * _([1, 2]).append(3).toArray(console.log);
 * // => [ 1, 2, 3 ]
 */
export function append<T, U = T>(this: Stream<T>, value: U): Stream<T | U> {
  return withTail<T | U>('append', this, of(value));
}

/**
 * Continues with `fallback` if this stream ends without a value.
 *
 * `fallback` is a source, or a function that returns one and is called only if needed. A fallback stream that
 * is not needed is closed.
 *
 * @example
 * _<string>([]).otherwise(['none']).toArray(console.log);
 * // => [ 'none' ]
 */
export function otherwise<T, U = T>(this: Stream<T>, fallback: Inner<U> | (() => Source<U>)): Stream<T | U> {
  return new Stream(new OtherwiseStage<T | U>(this, fallback));
}

/** `concat`, under another operator's name. */
export function concatenated<T>(name: string, first: Stream<T>, second: Stream<T>): Stream<T> {
  return new Stream(new ConcatStage(name, first, second, 'part'));
}

/** `body` and then `tail`, which is no source in its own right: if `body` is cut short, so is the whole. */
export function withTail<T>(name: string, body: Stream<T>, tail: Stream<T>): Stream<T> {
  return new Stream(new ConcatStage(name, body, tail, 'body'));
}

/** No item passes through it: it hands its reader to the first stream, then to the second. */
class ConcatStage<T> extends Forwarder<T> {
  private second: Stream<T> | undefined;

  constructor(
    name: string,
    first: Stream<T>,
    second: Stream<T>,
    private readonly shareOfFirst: Share,
  ) {
    super(name, first, Trait.Verbatim);
    this.second = this.output.own(second);
  }

  get nature(): Nature {
    // What it emits last is due to the end of its first half.
    return { ...OPENS_STREAMS, holds: 'state' };
  }

  override inlet(): undefined {
    return undefined;
  }

  protected override proceed(): void {
    const { input, second } = this;
    if (input !== undefined) {
      this.enter(input, this.shareOfFirst);
    } else if (second !== undefined) {
      this.second = undefined;
      this.output.disown(second);
      this.forward(second, 'rest');
    }
  }
}

class OtherwiseStage<T> extends Forwarder<T> implements Handed {
  constructor(
    source: Stream<T>,
    private fallback: Inner<T> | (() => Source<T>) | undefined,
  ) {
    super('otherwise', source, Trait.Verbatim);
    this.output.guard(fallback);
    this.output.own(this);
  }

  get nature(): Nature {
    const restore = (hadValue: boolean): void => {
      if (hadValue) this.dropFallback();
    };
    return { ...STATELESS, remembers: { save: () => this.fallback === undefined, restore } };
  }

  /** The way to release the fallback, for as long as it may be needed. */
  _outlet(): Channel | undefined {
    return adopt(this.fallback);
  }

  override value(value: T): void {
    this.dropFallback();
    this.output.send(value);
    // With the choice made, the source can supply the reader directly.
    if (this.output.ready && this.input !== undefined) this.enter(this.input, 'rest');
  }

  override end(): void {
    const { fallback } = this;
    this.fallback = undefined;
    let next;
    try {
      if (fallback !== undefined) next = toStream(typeof fallback === 'function' ? fallback() : fallback);
    } catch (error) {
      this.output.finishWith(error);
    }
    if (next === undefined) this.output.finish();
    else this.forward(next, 'rest');
  }

  private dropFallback(): void {
    const unused = this._outlet();
    this.fallback = undefined;
    if (unused !== undefined) abandon(unused, this.name);
  }
}
