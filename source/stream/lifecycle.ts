import { cleanUp, hold, waitersAfter } from '../core/closing';
import type { Fault } from '../core/fault';
import type { Sink } from '../core/protocol';
import { attempt } from '../support/errors';
import { soon } from '../support/schedule';
import type { NullEmitter } from './null-emitter';

/** A stream's events and clean-ups, in the order `data` and `error`, clean-ups, `end`, `close`. */
export class Lifecycle {
  /** Whether a `data` listener has ever been added. */
  emitsData = false;
  isClosed = false;
  endEmitted = false;
  closeEmitted = false;
  errorEmitted = false;
  /** The error that the stream was destroyed with. */
  errored: unknown = null;
  private cleanUps: (() => unknown)[] = [];

  constructor(
    private readonly stream: NullEmitter,
    /** The stream's errors have been emitted on another, so here they only keep `end` from coming. */
    private readonly isQuiet: boolean,
  ) {}

  /** Whether anything waits for the close: a clean-up, or Node's `pipeline`, which pipes in and listens for the end. */
  get isAwaited(): boolean {
    const { cleanUps, stream } = this;
    return cleanUps.length > 0 || (stream.listenerCount('unpipe') > 0 && this.hasEndListener);
  }

  get hasEndListener(): boolean {
    return this.stream.listenerCount('end') > 0;
  }

  addCleanUp(act: () => unknown): void {
    if (this.isClosed) attempt(act);
    else this.cleanUps.push(act);
  }

  value(value: unknown): void {
    if (this.emitsData) this.stream.emit('data', value);
  }

  /**
   * Emits an error where Highland would: on a stream that is read through its events. It is thrown
   * for want of a listener only if no reader has taken it.
   */
  error({ error, isLoud }: Fault, fate: 'reported' | 'read' | 'unread'): void {
    const isFatal = error === this.errored;
    if (this.isQuiet && !isFatal) {
      this.errorEmitted = true;
      return;
    }
    const { stream } = this;
    const isListenedTo = stream.listenerCount('data') + stream.listenerCount('end') > 0;
    const shouldEmit =
      stream.listenerCount('error') > 0
        ? isFatal || fate === 'unread' || (fate === 'read' && isListenedTo)
        : fate === 'unread' && (isListenedTo || isLoud);
    if (shouldEmit) this.report(error);
  }

  /** Emits `error`; that of `destroy` only once, though it also reaches the stream's terminal. */
  report(error: unknown): void {
    if (error === this.errored) {
      if (this.errorEmitted) return;
      this.errorEmitted = true;
    }
    this.stream.emit('error', error);
  }

  /** Runs the clean-ups, for which the consumers at or after `reader` wait. `onThrow` takes what one throws. */
  cleanUp(reader: Sink<never>, onThrow?: (error: unknown) => void): void {
    while (this.cleanUps.length > 0) {
      const thrown: unknown[] = [];
      // Found first, as a clean-up may abort the stream, and so take its consumers off it.
      const waiters = waitersAfter(reader);
      const letGo = hold(waiters);
      for (const act of this.cleanUps.splice(0)) {
        let result: unknown;
        if (onThrow !== undefined) attempt(() => void (result = act()), thrown.push.bind(thrown));
        cleanUp(onThrow === undefined ? act : () => result, reader, waiters);
      }
      letGo();
      // Only now, as a consumer that is given an error waits only for the clean-ups that have started.
      for (const error of thrown) onThrow?.(error);
    }
  }

  /** Ends the readers through `endReaders`, then tells the listeners. */
  close(isRead: boolean, endReaders: () => void): void {
    if (this.isClosed) return;
    this.isClosed = true;
    // Not at once, so that a listener added just after `destroy()` still hears it.
    soon(() => {
      this.closeEmitted = true;
      this.stream.emit('close');
    });
    endReaders();
    if (!isRead || (this.isQuiet && this.errorEmitted)) return;
    this.endEmitted = true;
    this.stream.emit('end');
  }

  /** Takes over a stream that was over before anybody listened. */
  closeSilently(hasEnded: boolean): void {
    this.isClosed = this.closeEmitted = true;
    this.endEmitted = hasEnded;
  }
}
