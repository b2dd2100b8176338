import { Fault } from '../core/fault';
import { type Nature, PULLED } from '../core/nature';
import { type Convert, PushNextStage } from '../stages/push-next-stage';
import type { Push } from '../stages/push-stage';
import { strathError } from '../support/errors';
import { defer } from '../support/schedule';
import type { Next } from './types';

/** A `(push, next)` generator. */
export class GeneratorSource<T> extends PushNextStage<never, T> {
  constructor(
    readonly callback: (push: Push<T>, next: Next<T>) => unknown,
    convert: Convert,
  ) {
    super('generator', undefined, convert);
  }

  get nature(): Nature {
    return PULLED;
  }

  /** @compiled */
  protected override proceed(): void {
    const { callback, output } = this;
    while (!this.isWaiting && output.wantsMore()) {
      this.isWaiting = this.isHandling = true;
      try {
        const result = callback.call(output.stream, this.push, this.next);
        if (result !== undefined) this.watch(result);
      } catch (thrown) {
        this.caught(thrown);
      } finally {
        this.isHandling = false;
      }
    }
  }

  protected override recover(fault: Fault): void {
    this.output.fail(Fault.fatal(fault));
    this.output.stop();
  }

  /** A generator that was cut short will never call `next`, and must not leave its forks waiting. */
  protected override interrupted(cause: unknown): void {
    if (!this.isWaiting || this.output.finished) return;
    defer(() => {
      if (!this.isWaiting || this.output.finished) return;
      const message = "A consumer's exception cut this generator short";
      this.recover(new Fault(strathError('INTERRUPTED', message, { cause })));
    });
  }
}
