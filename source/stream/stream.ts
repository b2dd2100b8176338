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

  /** A name for debugging. By default it is a number, as a string. You can set it. */
  get id(): string {
    return (this.id = String(++lastId));
  }

  set id(id: string) {
    defineOwn(this, 'id', id);
  }

  /** True while the stream is not flowing. Every stream starts paused. */
  get paused(): boolean {
    return this.ended || stateOf(this._channel).paused;
  }

  /** Whether the stream has ended or been closed. */
  get ended(): boolean {
    const channel = stateOf(this._channel);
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
