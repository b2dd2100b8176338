import { type Nature, PUSHED } from '../core/nature';
import type { Release } from '../core/ownership';
import type { Description } from '../core/protocol';
import { sendOrFinish, Stage } from '../core/stage';
import { hasMethod } from '../support/guards';
import type { Observer, Subscribable } from './types';

/** An Observable at run time. A browser's takes a signal, and gives no subscription. */
interface Observable<T> {
  subscribe(observer: Observer<T>, options: { signal: AbortSignal | undefined }): Subscription | undefined;
}

interface Subscription {
  unsubscribe(): void;
}

/** The name of the method with which an object offers itself as an Observable, if it has one. */
function interopKeyOf(source: unknown): symbol | string | undefined {
  const { observable = '@@observable' } = Symbol as { observable?: symbol };
  return [observable, '@@observable'].find((key) => hasMethod(source, key));
}

export function isObservable(source: unknown): boolean {
  return hasMethod(source, 'subscribe') || interopKeyOf(source) !== undefined;
}

/** The interop method comes first, as an object's own `subscribe` may be of another kind, like a Redux store's. */
function observableOf<T>(source: object): Observable<T> {
  const key = interopKeyOf(source);
  return (
    key === undefined ? source : (Reflect.get(source, key) as () => unknown).call(source)
  ) as Observable<T>;
}

/** Subscribes on first demand. An Observable cannot be slowed, so unread values wait without bound. */
export class ObservableSource<T> extends Stage<T> {
  private isSubscribed = false;

  constructor(private readonly observable: Subscribable<T>) {
    super('observable');
  }

  get nature(): Nature {
    return PUSHED;
  }

  override produce(): void {
    if (this.isSubscribed) return;
    this.isSubscribed = true;
    const { output } = this;
    // Older versions of Jest's jsdom environment have none.
    const controller = typeof AbortController === 'function' ? new AbortController() : undefined;
    output.own({ close: (cause?: Release) => controller?.abort(cause?.error) });
    let subscription: Subscription | undefined;
    let isSubscribing = true;
    const consumerThrew = new Set<unknown>();
    const guarded =
      <Item>(deliver: (item: Item) => void) =>
      (item?: Item): void => {
        try {
          deliver(item as Item);
        } catch (error) {
          if (isSubscribing) consumerThrew.add(error);
          throw error;
        }
      };
    const observer = {
      next: guarded((value: T) => {
        sendOrFinish(output, value);
      }),
      error: guarded((error) => {
        output.finishWith(error);
      }),
      complete: guarded(() => {
        output.finish();
      }),
    };
    try {
      subscription = observableOf<T>(this.observable).subscribe(observer, { signal: controller?.signal });
    } catch (error) {
      if (consumerThrew.has(error)) throw error;
      output.finishWith(error);
    }
    isSubscribing = false;
    output.own({ close: () => subscription?.unsubscribe() });
  }

  override describe(): Description {
    return { waitingFor: 'to emit' };
  }
}
