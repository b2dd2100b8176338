import type { Channel } from '../core/channel';
import type { Fault } from '../core/fault';
import type { Description, Sink } from '../core/protocol';
import { cancel } from '../core/release';
import type { Observer } from '../sources/types';
import type { Stream } from '../stream/stream';
import { check } from '../support/arguments';
import { ignore } from '../support/guards';

/** What `subscribe` returns. */
export interface Subscription {
  /** Whether the stream has ended, failed or been unsubscribed from. */
  readonly closed: boolean;
  /** Cancels the stream. */
  unsubscribe(): void;
}

/**
 * Reads the stream as an Observable, without back-pressure.
 *
 * The first error closes the stream, and is thrown if the observer has no `error` function. This method lets
 * rxjs's `from` take a stream.
 *
 * @twin 1
 * @example
 * _([1]).subscribe({ next: console.log, complete: () => console.log('done') });
 * // => 1
 * // => done
 */
export function subscribe<T>(
  this: Stream<T>,
  observer?: Partial<Observer<T>> | ((value: T) => void),
): Subscription;
export function subscribe<T>(
  this: Stream<T>,
  onValue: ((value: T) => void) | null,
  onError: ((error: Error) => void) | null,
  onComplete?: () => void,
): Subscription;
export function subscribe<T>(
  this: Stream<T>,
  observer?: Partial<Observer<T>> | ((value: T) => void) | null,
  onError?: ((error: Error) => void) | null,
  onComplete?: (() => void) | null,
): Subscription {
  const given = observer ?? ignore;
  check(Object(given) === given, 'subscribe', 'observer', 'an object or a function', given);
  const callbacks = { next: given, error: onError ?? undefined, complete: onComplete ?? undefined };
  const sink = new Subscriber(typeof given === 'function' ? (callbacks as Partial<Observer<T>>) : given);
  this._outlet().attach(sink);
  sink.input?.resume();
  return {
    get closed() {
      return sink.input === undefined;
    },
    unsubscribe: () => {
      cancel(sink, 'unsubscribe');
    },
  };
}

class Subscriber<T> implements Sink<T> {
  input: Channel<T> | undefined = undefined;

  constructor(private readonly observer: Partial<Observer<T>> & { closed?: boolean }) {}

  value(value: T): void {
    let goesOn = false;
    try {
      this.observer.next?.(value);
      // In a synchronous run, this is the only way in which rxjs can say that it has had enough.
      goesOn = this.observer.closed !== true;
    } finally {
      if (!goesOn) cancel(this, 'unsubscribe');
    }
  }

  error({ error }: Fault): void {
    cancel(this, 'subscribe', { error });
    if (this.observer.error === undefined) throw error as Error;
    this.observer.error(error);
  }

  end(): void {
    this.observer.complete?.();
  }

  describe(): Description {
    return { name: 'subscribe' };
  }
}
