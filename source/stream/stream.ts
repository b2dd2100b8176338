import type { Channel } from '../core/channel';
import { Trait } from '../core/flag';
import { feedsOf } from '../core/graph';
import { outputOf, stateOf } from '../core/relay';
import { defineOwn, isObject } from '../support/guards';
import type { Hub } from './hub';
import { Unheard } from './unheard';
import type { Writer } from './writer';

let lastId = 0;

/** Called with each new stream, when set. `NODE_DEBUG=strath` sets it. */
export const tracer: { onStream?: (stream: Stream<unknown>) => void } = {};

/**
 * A lazy, back-pressured sequence of values and errors, which ends with `nil`.
 *
 * This class is the program's handle on a channel. The main entry installs its methods and its events, so
 * that a bundle of `strath/lean` can do without them.
 */
export class Stream<out T> extends Unheard {
  /** @internal The output of the stage that made the stream. */
  readonly _channel: Channel<T>;
  /** @internal */
  _hub: Hub<T> | undefined = undefined;
  /** @internal */
  _writer: Writer<T> | undefined = undefined;

  /** @internal */
  constructor({ output }: { output: Channel<T> }) {
    super();
    this._channel = output;
    output.stream = this;
    tracer.onStream?.(this);
  }

  /** A name for debugging. It is a number in a string until the program sets another. */
  get id(): string {
    return (this.id = String(++lastId));
  }

  set id(id: string) {
    defineOwn(this, 'id', id);
  }

  /** Whether the stream is holding its items back. Every stream starts so. */
  get paused(): boolean {
    return this.ended || stateOf(this._channel).paused;
  }

  /** Whether the stream has ended, or been destroyed or released. */
  get ended(): boolean {
    const channel = stateOf(this._channel);
    return channel.ended || channel.destroyed;
  }

  /** The stream that this one reads, while it does. */
  get source(): Stream<unknown> | null {
    const [input] = feedsOf(this._channel);
    return (input?.stream as Stream<unknown> | undefined) ?? null;
  }

  /** What `JSON.stringify` shows of a stream, whose inside is circular. */
  toJSON(): { id: string; paused: boolean; ended: boolean } {
    return { id: this.id, paused: this.paused, ended: this.ended };
  }

  /** @internal The channel that a reader attaches to. */
  _outlet(): Channel<T> {
    return this._hub === undefined ? outputOf(this._channel) : this._hub.output;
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
 * Whether the value is a stream of Strath or of Highland, from any copy of either.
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
