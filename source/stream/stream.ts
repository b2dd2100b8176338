import type { Channel } from '../core/channel';
import { Trait } from '../core/flag';
import { feedsOf } from '../core/graph';
import { isNil, type Nil } from '../core/nil';
import { Relay } from '../core/relay';
import { destroy } from '../core/release';
import { defineOwn, isObject } from '../support/guards';
import { defer } from '../support/schedule';
import { Emitter } from './emitter';
import { Hub } from './hub';
import { Lifecycle } from './lifecycle';
import { ManualReader } from './manual-reader';
import { Writer } from './writer';

/** The events that only a hub can bring. */
const HUB_EVENTS = new Set<unknown>(['data', 'end', 'error', 'close']);

let lastId = 0;

/** Called with each new stream, when set. `NODE_DEBUG=strath` sets it. */
export const tracer: { onStream?: (stream: Stream<unknown>) => void } = {};

/**
 * A lazy, back-pressured sequence of values and errors, which ends with `nil`.
 *
 * This class is the program's handle on a channel. The operators are installed on its prototype.
 */
export class Stream<out T> extends Emitter {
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
    return this.ended || Relay.stateOf(this._channel).paused;
  }

  /** Whether the stream has ended, or been destroyed or released. */
  get ended(): boolean {
    const channel = Relay.stateOf(this._channel);
    return channel.ended || channel.destroyed;
  }

  /** The stream that this one reads, while it does. */
  get source(): Stream<unknown> | null {
    const [input] = feedsOf(this._channel);
    return (input?.stream as Stream<unknown> | undefined) ?? null;
  }

  /**
   * Stops the flow until `resume()`, or until a reader that had paused asks for more.
   *
   * @example
   * const stream = _([1, 2, 3]);
   * stream.each((n) => { console.log(n); stream.pause(); });
   * // => 1
   */
  pause(): this {
    this._tap().drive('pause');
    return this;
  }

  /**
   * Lets the stream flow. With no reader its items reach only listeners and observers, and with no
   * listener either, its errors are dropped.
   *
   * @example
   * _([1, 2]).tap(console.log).resume();
   * // => 1
   * // => 2
   */
  resume(): this {
    ManualReader.flow(this, this._tap());
    return this;
  }

  /**
   * Adds a value, or ends the stream if it is `nil`. Gives `false` when the value had to wait, and
   * `drain` follows once there is room. Values that wait are not bounded.
   *
   * @example
   * const input = _<number>();
   * console.log(input.write(1));
   * // => false
   * input.each(console.log);
   * // => 1
   */
  write(value: T | Nil): boolean;
  write(value: T | Uint8Array | string, callback: (() => void) | undefined): boolean;
  write(value: T | string, encoding: string | undefined, callback?: () => void): boolean;
  write(value: unknown, encoding?: unknown, callback?: unknown): boolean {
    const writer = this._writable();
    if (isNil(value)) {
      writer.end();
      return false;
    }
    const hasRoom = writer.write(value as T);
    if (encoding !== undefined || callback !== undefined) callBack(encoding, callback);
    return hasRoom;
  }

  /**
   * Ends the stream after what has been written, and after `value` unless that is `null` or `undefined`.
   *
   * @example
   * _<string>().end('last').toArray(console.log);
   * // => [ 'last' ]
   */
  end(callback?: () => void): this;
  end(value: T, callback?: () => void): this;
  end(value: T | Uint8Array | string, callback: (() => void) | undefined): this;
  end(value: T | string, encoding: string | undefined, callback?: () => void): this;
  end(value?: unknown, encoding?: unknown, callback?: unknown): this {
    const writer = this._writable();
    const isValue = value !== undefined && value !== null && !isNil(value) && typeof value !== 'function';
    if (isValue && !writer.hasEnded && !writer.channel.finished) this.write(value as T);
    writer.end();
    callBack(value, encoding, callback);
    return this;
  }

  /**
   * Cancels the stream: drops what it holds and releases its source at once. Readers and observers
   * get `error`, if one is given, and then the end.
   *
   * @example
   * const input = _<number>();
   * input.toArray(console.log);
   * input.write(1);
   * input.destroy();
   * // => [ 1 ]
   */
  destroy(error?: unknown): this {
    const hub = this._tap();
    const channel = Relay.outputOf(this._channel);
    const isFailure = Boolean(error);
    if (!isFailure && !channel.paused && !channel.finished) channel.producer.flush?.();
    if (hub.lifecycle.isClosed || channel.destroyed) return this;
    if (isFailure) hub.lifecycle.errored = error;
    destroy(channel, isFailure ? () => hub.lifecycle.errored : undefined);
    hub.input?.resume();
    return this;
  }

  /** What `JSON.stringify` shows of a stream, whose inside is circular. */
  toJSON(): { id: string; paused: boolean; ended: boolean } {
    return { id: this.id, paused: this.paused, ended: this.ended };
  }

  /** @internal The channel that a reader attaches to. */
  _outlet(): Channel<T> {
    return this._hub === undefined ? Relay.outputOf(this._channel) : this._hub.output;
  }

  /** @internal */
  _tap(): Hub<T> {
    const channel = this._channel;
    return (this._hub ??= new Hub(channel, new Lifecycle(this, channel.has(Trait.Quiet))));
  }

  /** @internal */
  _writable(): Writer<T> {
    return (this._writer ??= new Writer(this, this._channel));
  }

  /** @internal Emits an error for a consumer, or throws it if nobody listens. */
  _report(error: unknown): void {
    const lifecycle = this._hub?.lifecycle;
    if (this._channel.has(Trait.Quiet) && error !== lifecycle?.errored) return;
    if (lifecycle === undefined) this.emit('error', error);
    else lifecycle.report(error);
  }

  /** @internal */
  protected override _listenerAdded(event: string | symbol): void {
    if (event === 'readable') ManualReader.read(this, this._tap(), 0);
    if (!HUB_EVENTS.has(event)) return;
    const hub = this._tap();
    if (event !== 'data') return;
    hub.lifecycle.emitsData = true;
    hub.claim();
    if (hub.byHand === 'pause') hub.byHand = undefined;
    defer(() => {
      if (hub.byHand !== 'pause') ManualReader.flow(this, hub);
    });
  }
}

/** Node's writers pass a callback, in any place, which is called when the write has been taken. */
function callBack(...candidates: unknown[]): void {
  const callback = candidates.find((candidate) => typeof candidate === 'function');
  if (callback !== undefined) queueMicrotask(callback as () => void);
}

/**
 * Whether the value is a stream of Strath or of Highland, from any copy of either.
 *
 * @example
 * console.log(_.isStream(_([])), _.isStream([]));
 * // => true false
 */
export function isStream(value: unknown): value is Stream<unknown> {
  // The marker alone could come from parsed JSON.
  return isObject(value) && Boolean(value.__HighlandStream__) && typeof value.consume === 'function';
}
