import type { Description } from '../core/protocol';
import { sendOrFinish, Stage } from '../core/stage';
import type { Subscribable } from './types';

/** Subscribes on first demand. An Observable cannot be slowed, so unread values wait without bound. */
export class ObservableSource<T> extends Stage<T> {
  private isSubscribed = false;

  constructor(private readonly observable: Subscribable<T>) {
    super('observable');
  }

  override produce(): void {
    if (this.isSubscribed) return;
    this.isSubscribed = true;
    const { output } = this;
    let subscription: { unsubscribe(): void } | undefined;
    const consumerThrew = new Set<unknown>();
    const guarded =
      <Item>(deliver: (item: Item) => void) =>
      (item?: Item): void => {
        try {
          deliver(item as Item);
        } catch (error) {
          if (subscription === undefined) consumerThrew.add(error);
          throw error;
        }
      };
    try {
      subscription = this.observable.subscribe({
        next: guarded((value: T) => {
          sendOrFinish(output, value);
        }),
        error: guarded((error) => {
          output.finishWith(error);
        }),
        complete: guarded(() => {
          output.finish();
        }),
      });
    } catch (error) {
      if (consumerThrew.has(error)) throw error;
      output.finishWith(error);
    }
    output.own({ close: () => subscription?.unsubscribe() });
  }

  override describe(): Description {
    return { waitingFor: 'to emit' };
  }
}
