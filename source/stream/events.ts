import type { ErrorItem } from '../support/error-item';
import type { Listener } from './emitter';

declare module './stream' {
  interface Stream<T> {
    /**
     * Adds a listener, as on any emitter of Node's.
     *
     * | Event | Comes |
     * | --- | --- |
     * | `data` | with each value; adding a listener starts the stream a turn later |
     * | `error` | with an error that no operator or promise has taken |
     * | `end` | after the last item has been read |
     * | `close` | last of all, however the stream ended |
     * | `drain` | when there is room again, after `write` gave `false` |
     * | `finish` | after `end()` |
     *
     * @example
     * _([1]).on('data', console.log).on('end', () => console.log('end'));
     * // => 1
     * // => end
     */
    on(event: 'data', listener: (value: T) => void): this;
    on(event: 'error', listener: (error: ErrorItem) => void): this;
    on(event: string | symbol, listener: Listener, context?: unknown): this;
    /** As `on`, for the next such event alone. */
    once(event: 'data', listener: (value: T) => void): this;
    once(event: 'error', listener: (error: ErrorItem) => void): this;
    once(event: string | symbol, listener: Listener, context?: unknown): this;
  }
}
