import type { Channel } from '../core/channel';
import { Trait } from '../core/flag';
import { feedsOf } from '../core/graph';
import type { Sink } from '../core/protocol';
import { outputOf, stateOf } from '../core/relay';
import { Blank } from '../core/stage';
import { defineOwn, isObject } from '../support/guards';
import type { Hub } from './hub';
import { NullEmitter } from './null-emitter';
import type { Plan } from './plan';
import type { Writer } from './writer';

let lastId = 0;
/** Is in the state of every stream that nothing has read. */
let unread: Channel | undefined;

/** Called with each new stream, when set. `NODE_DEBUG=strath` sets it. */
export const tracer: { onStream?: ((stream: Stream<unknown>) => void) | undefined } = {};

/** Adds to `made` each stream that `build` makes, whether or not it leads to the result. */
export function collectingStreams<Result>(made: Stream<unknown>[], build: () => Result): Result {
  const { onStream } = tracer;
  tracer.onStream = (stream) => {
    made.push(stream);
    onStream?.(stream);
  };
  try {
    return build();
  } finally {
    tracer.onStream = onStream;
  }
}

/**
 * A lazy, back-pressured sequence of values and errors, which ends with `nil`.
 *
 * This class is the program's handle on a channel. The main entry installs its methods and its events, so
 * that a bundle of `strath/lean` can do without them.
 */
export class Stream<out T> extends NullEmitter {
  /** @internal The output of the stage that made the stream or, until something needs that, a plan of it. */
  _core: Channel<T> | Plan<Stream<unknown>>;
  /** @internal */
  _hub: Hub<T> | undefined = undefined;
  /** @internal */
  _writer: Writer<T> | undefined = undefined;
  /** @internal A consumer that has had the stream's end and is still at work. */
  declare _lingering?: Sink<never> | undefined;

  /** @internal */
  constructor(maker: { readonly output: Channel<T> } | Plan<Stream<unknown>>) {
    super();
    const core = (this._core = maker.output ?? maker);
    core.stream = this;
    tracer.onStream?.(this);
  }

  /** @internal The output of the stage that made the stream. To look at it builds the stages of a plan. */
  get _channel(): Channel<T> {
    if (this._core.isPlan) this._core.build();
    return this._core as Channel<T>;
  }

  /** @internal `_channel`, for a look at its state alone, which need not build a plan. */
  get _glance(): Channel {
    return this._core.isPlan && this._core.isFresh ? (unread ??= new Blank('').output) : this._channel;
  }

  /** A name for debugging. By default it is a number, as a string. You can set it. */
  get id(): string {
    return (this.id = String(++lastId));
  }

  set id(id: string) {
    defineOwn(this, 'id', id);
  }

  /** True while the stream is not flowing. Every stream starts paused. */
  get paused(): boolean {
    return this.ended || stateOf(this._glance).paused;
  }

  /** Whether the stream has ended or been closed. */
  get ended(): boolean {
    const channel = stateOf(this._glance);
    return channel.ended || channel.destroyed;
  }

  /** The stream that this one is reading, if any. */
  get source(): Stream<unknown> | null {
    const [input] = feedsOf(this._channel);
    return (input?.stream as Stream<unknown> | undefined) ?? null;
  }

  /** What `JSON.stringify` shows for a stream, whose own fields are circular. */
  toJSON(): { id: string; paused: boolean; ended: boolean } {
    return { id: this.id, paused: this.paused, ended: this.ended };
  }

  /** @internal The channel that a reader attaches to. */
  _outlet(): Channel<T> {
    return this._hub === undefined ? outputOf(this._channel) : this._hub.forReader;
  }

  /** @internal Emits an error for a consumer, or throws it if nobody listens. */
  _report(error: unknown): void {
    const lifecycle = this._hub?.lifecycle;
    if (this._channel.has(Trait.Quiet) && error !== lifecycle?.errored) return;
    if (lifecycle === undefined) this.emit('error', error);
    else lifecycle.report(error);
  }
}

/**
 * Returns whether the value is a stream from any copy of Strath or Highland.
 *
 * @example
 * console.log(_.isStream(_([])), _.isStream([]));
 * // => true false
 */
export function isStream(value: unknown): value is Stream<unknown> {
  if (value instanceof Stream) return true;
  // The marker alone could come from parsed JSON.
  return isObject(value) && Boolean(value.__HighlandStream__) && typeof value.consume === 'function';
}
