import { type Caller, type Context, inContext } from '../core/context';
import type { FaultOrigin } from '../core/fault';
import { type Nature, PULLED } from '../core/nature';
import type { Resource } from '../core/ownership';
import type { Description } from '../core/protocol';
import { sendOrFinish, Stage } from '../core/stage';
import { attempt } from '../support/errors';
import { afterTurn, isTurnDue } from '../support/fairness';
import { defer, throwLater } from '../support/schedule';
import { type Awaiter, expectToRead, type Outcome, Settlement } from './settlement';

/** What the rejection of a promise that has yet to be opened is put down to. */
export const promiseOrigins = new WeakMap<object, FaultOrigin>();

/** Gives a promise's result a turn after it settles, so that no consumer runs inside its handlers. */
export class PromiseSource<T> extends Stage<T> implements Resource, Awaiter<T>, Caller {
  context: Context | undefined = undefined;
  private settlement: Settlement<T> | undefined = undefined;
  /** True if it has left the settlement, for want of a reader. */
  private isAway = false;

  constructor(
    private readonly promise: PromiseLike<T>,
    /** What a rejection is put down to. */
    private blamed?: FaultOrigin,
    /** False for a bare promise in a join, which Highland refuses, so that no program counts on the turn. */
    private readonly waitsATurn = true,
  ) {
    super('promise');
    expectToRead(promise);
    this.output.own(this);
  }

  get nature(): Nature {
    return PULLED;
  }

  /** A promise cannot be cancelled, so it leaves nothing open. */
  get isOpen(): boolean {
    return false;
  }

  override blame(origin: FaultOrigin): void {
    this.blamed ??= origin;
  }

  override produce(): void {
    const settlement = (this.settlement ??= Settlement.join(this.promise, this));
    if (!this.isAway) return;
    this.isAway = false;
    if (settlement.outcome === undefined) settlement.add(this);
    else this.send(settlement.outcome);
  }

  /** A result that would be opened as a source has to be closed, even if nobody wants it. */
  suspend(): void {
    if (this.output.keeper?.isDirect !== true && this.settlement?.remove(this) === true) this.isAway = true;
  }

  close(): void {
    if (this.promise instanceof Promise && this.output.keeper?.isDirect === true) this.produce();
    this.suspend();
  }

  settled(outcome: Outcome<T>): void {
    if (this.output.keeper !== undefined && outcome !== 'cancelled' && 'value' in outcome)
      this.output.guard(outcome.value);
    const send = (): void => {
      // eslint-disable-next-line @typescript-eslint/unbound-method -- it is called on this
      inContext(this, this.send, outcome);
    };
    if (this.waitsATurn) defer(send);
    else if (isTurnDue()) afterTurn(send);
    else attempt(send, throwLater);
  }

  override describe(): Description {
    return { waitingFor: 'to settle' };
  }

  private send(outcome: Outcome<T>): void {
    const { output, promise } = this;
    try {
      if (outcome === 'cancelled') return;
      if ('value' in outcome) sendOrFinish(output, outcome.value);
      else output.fail(outcome.error, this.blamed ?? promiseOrigins.get(promise));
    } finally {
      output.finish();
    }
  }
}
