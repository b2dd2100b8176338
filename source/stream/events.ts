import type { ErrorItem } from '../support/error-item';
import { defer } from '../support/schedule';
import { Emitter, type Listener } from './emitter';
import { hubOf } from './hub';
import { ManualReader } from './manual-reader';
import { Stream } from './stream';
import type { EventName } from './null-emitter';

declare module './stream' {
  interface Stream<T> extends Emitter {
    /**
     * Adds a listener for one of the stream's events, as on a Node emitter.
     *
     * | Event | Is emitted |
     * | --- | --- |
     * | `data` | for each value |
     * | `error` | for an error that no operator or promise has taken |
     * | `end` | after the last item has been read |
     * | `close` | last of all, however the stream ended |
     * | `drain` | when there is room again, after `write` returned `false` |
     * | `finish` | after `end()` |
     *
     * Adding a `data` listener starts the stream on the next turn of the event loop.
     *
     * @example
     * _([1]).on('data', console.log).on('end', () => console.log('end'));
     * // => 1
     * // => end
     */
    on(event: 'data', listener: (value: T) => void): this;
    on(event: 'error', listener: (error: ErrorItem) => void): this;
    on(event: string | symbol, listener: Listener, context?: unknown): this;
    /** Works like `on`, but only for the next such event. */
    once(event: 'data', listener: (value: T) => void): this;
    once(event: 'error', listener: (error: ErrorItem) => void): this;
    once(event: string | symbol, listener: Listener, context?: unknown): this;
  }
}

/** The events that only a hub can bring. */
const HUB_EVENTS = new Set<unknown>(['data', 'end', 'error', 'close']);

class StreamEmitter extends Emitter {
  protected override _listenerAdded(this: Stream<unknown>, event: EventName): void {
    if (event === 'readable') ManualReader.read(this, hubOf(this), 0);
    if (!HUB_EVENTS.has(event)) return;
    const hub = hubOf(this);
    if (event !== 'data') return;
    hub.lifecycle.emitsData = true;
    hub.claim();
    if (hub.byHand === 'pause') hub.byHand = undefined;
    defer(() => {
      if (hub.byHand !== 'pause') ManualReader.flow(hub);
    });
  }
}

/** Makes every stream an emitter. */
export function installEvents(): void {
  Object.setPrototypeOf(Stream.prototype, StreamEmitter.prototype);
}
