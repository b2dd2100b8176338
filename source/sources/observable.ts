import { Stage } from '../core/stage';
import { sendOrFinish } from '../stages/scripted';
import { attempt } from '../support/errors';
import type { Subscribable } from './types';

/** Subscribes on first demand. An Observable cannot be slowed, so unread values wait without bound. */
export class ObservableSource<T> extends Stage<T> {
  private subscription: { unsubscribe(): void } | undefined = undefined;
  private isSubscribed = false;

  constructor(private readonly observable: Subscribable<T>) {
    super('observable');
  }

  override get holdsResource(): boolean {
    return this.isSubscribed;
  }

  override produce(): void {
    if (this.isSubscribed) return;
    this.isSubscribed = true;
    const { output } = this;
    const consumerThrew = new Set<unknown>();
    const guarded =
      <Item>(deliver: (item: Item) => void) =>
      (item?: Item): void => {
        try {
          deliver(item as Item);
        } catch (error) {
          if (this.subscription === undefined) consumerThrew.add(error);
          throw error;
        }
      };
    try {
      this.subscription = this.observable.subscribe({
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
    if (output.finished) this.dispose();
  }

  override dispose(): void {
    const { subscription } = this;
    this.subscription = undefined;
    attempt(() => {
      subscription?.unsubscribe();
    });
  }

  override waitingFor(): string {
    return 'to emit';
  }
}
