import { Context } from '../core/context';
import { checkAmount, checkFunction, checkOptions, checkSignal } from '../support/arguments';
import { afterTurn, isTurnDue } from '../support/fairness';
import { ignore } from '../support/guards';
import { onAbort } from '../support/signal';
import { Attempt, type TaskContext } from './attempt';
import { Ticket } from './ticket-line';
import { checkFits, checkPriority, type Turnstile, warnIfWeightless } from './turnstile';

export interface RunOptions {
  /** What the call counts for in the limiter's rate. 1 by default. */
  weight?: number;
  /** The highest that waits is started first. 0 by default. */
  priority?: number;
  /** When it fires, the promise rejects, and the call is dropped or stops counting. */
  signal?: AbortSignal | undefined;
}

type Call = (context: Pick<TaskContext, 'signal'>) => unknown;

const NAME = 'limiter.run';

/** What `limiter.run` does. */
export function runAlone(limiter: Turnstile, call: Call, options: RunOptions | undefined): Promise<unknown> {
  checkFunction(NAME, 'its callback', call);
  if (options !== undefined) checkRunOptions(limiter, options);
  return new Promise((resolve, reject) => {
    const weight = options?.weight ?? 1;
    checkFits(NAME, limiter, weight, weight);
    new SingleCall(limiter, call, resolve, reject).ask(weight, options?.priority ?? 0, options?.signal);
  });
}

function checkRunOptions(limiter: Turnstile, options: RunOptions): void {
  checkOptions(NAME, options, ['weight', 'priority', 'signal']);
  const { weight, priority, signal } = options;
  if (weight !== undefined) checkAmount(NAME, 'weight', weight);
  if (weight !== undefined) warnIfWeightless(NAME, limiter);
  if (priority !== undefined) checkPriority(NAME, priority);
  if (signal !== undefined) checkSignal(NAME, signal);
}

/* eslint-disable @typescript-eslint/unbound-method -- a context calls the method on the object */

class SingleCall {
  private readonly context = new Context();
  private ticket: Ticket | undefined = undefined;
  /** Set while the call has a slot. */
  private attempt: Attempt | undefined = undefined;
  private stopListening = ignore;

  constructor(
    private readonly limiter: Turnstile,
    private readonly call: Call,
    private readonly resolve: (result: unknown) => void,
    private readonly reject: (error: unknown) => void,
  ) {}

  ask(weight: number, priority: number, signal: AbortSignal | undefined): void {
    if (signal !== undefined) this.stopListening = onAbort(signal, this.abort.bind(this));
    if (signal?.aborted === true) return;
    const start = (): void => {
      this.context.runOnce(this.start, this);
    };
    this.limiter.request((this.ticket = new Ticket(start, weight, priority)));
  }

  private start(): void {
    const { call } = this;
    const attempt = (this.attempt = new Attempt(0));
    let result;
    try {
      result = Promise.resolve(call(attempt));
    } catch (error) {
      // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- the caller gets what was thrown
      result = Promise.reject(error);
    }
    result.then(this.answered.bind(this, this.resolve), this.answered.bind(this, this.reject));
  }

  private answered(settle: (answer: unknown) => void, answer: unknown): void {
    if (isTurnDue()) {
      afterTurn(this.answered.bind(this, settle, answer));
    } else if (this.attempt !== undefined) {
      this.attempt = undefined;
      this.stopListening();
      settle(answer);
      this.limiter.release();
      this.limiter.serve();
    }
  }

  private abort(reason: unknown): void {
    const { attempt, limiter, ticket } = this;
    this.attempt = undefined;
    this.stopListening();
    this.reject(reason);
    if (ticket !== undefined) limiter.withdraw(ticket);
    limiter.serveSoon();
    if (attempt === undefined) return;
    limiter.release();
    Attempt.abort(attempt, reason);
  }
}
