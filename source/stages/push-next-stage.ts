import type { Description } from '../core/protocol';
import type { Origin } from '../core/stage';
import { afterTurn, isTurnOverdue } from '../support/fairness';
import { PushStage } from './push-stage';

/** `toStream`, which is handed in because it makes generators itself. */
export type Convert = <T>(source: never) => Origin<T>;

/** A stage whose handler is called again only after it has called `next`. */
export abstract class PushNextStage<In, Out> extends PushStage<In, Out> {
  /** Whether the handler has been called and has yet to call `next`. */
  protected isWaiting = false;
  /** True while the handler is on the stack. Its caller then sees by itself whether `next` was called. */
  protected isHandling = false;

  constructor(
    name: string,
    source: Origin<In> | undefined,
    private readonly convert: Convert,
  ) {
    super(name, source);
  }

  protected readonly next = (target?: unknown): void => {
    const redirect = target ? this.convert<Out>(target as never) : undefined;
    try {
      const isOpen = this.accepts('call next');
      if (redirect !== undefined) this.forward(redirect, 'rest');
      else if (isOpen) this.step();
    } catch (thrown) {
      throw this.escaping(thrown);
    }
  };

  override describe(): Description {
    return { waitingFor: this.isWaiting ? 'to call next() or push nil' : undefined };
  }

  protected step(): void {
    this.isWaiting = false;
    if (this.isHandling) return;
    if (isTurnOverdue()) afterTurn(this.output.run.bind(this.output));
    else this.output.run();
  }
}
