import { Trait } from '../core/flag';
import { nil } from '../core/nil';
import type { Release } from '../core/ownership';
import type { Description } from '../core/protocol';
import type { Origin } from '../core/stage';
import { Timer } from '../stages/timer';
import type { Stream } from '../stream/stream';
import { asError } from '../support/errors';
import { hasMethod } from '../support/guards';
import { defer } from '../support/schedule';
import { Bridge } from './bridge';
import { listen, type NodeStream } from './node-stream';
import { fromReadable } from './readable';
import { isTermination, PATIENCE } from './web-stream';

/** `through` a stream: it ends when the readable side does, and starts writing a turn later, as `pipe` does. */
export class ThroughStage<In, Out> extends Bridge<In, Out> {
  private readonly isPair: boolean;
  /** What the writable of a pair has failed with, while the readable has yet to end or fail by itself. */
  private failure: unknown = undefined;
  private patience: Timer | undefined = undefined;
  private isEarly = true;

  constructor(
    source: Origin<In>,
    readonly writable: unknown,
    readable: Origin<Out>,
    /** True once the target is to be fed, which may be before anybody reads the result. */
    private hasStarted: boolean,
  ) {
    super('through', source);
    this.isPair = hasMethod(writable, 'getWriter');
    this.connect(writable, readable, !this.isPair);
    // The program has the rest of this turn to fork or observe the source.
    defer(() => {
      this.isEarly = false;
      this.feed();
    });
  }

  /** The readable side is the resource. */
  override get isOpen(): boolean {
    return false;
  }

  override end(): void {
    this.stopWriting();
    if (this.failure === undefined || this.lastError !== undefined) this.push(null, nil);
    else this.output.finishWith(this.failure);
  }

  override close(cause?: Release): unknown {
    if (this.isPair && cause !== undefined) return super.close(cause);
    this.destination?.leave();
    return undefined;
  }

  override describe(): Description {
    if (this.isEarly) return { waitingFor: 'to start, on the next turn' };
    const isDraining = this.isFull && this.input?.has(Trait.Written) !== true;
    return { waitingFor: isDraining ? 'to have its target drain' : undefined };
  }

  protected override get isHungry(): boolean {
    return super.isHungry && this.hasStarted && !this.isEarly;
  }

  protected override proceed(): void {
    this.hasStarted = true;
    super.proceed();
    if (this.failure !== undefined) this.awaitReadable();
  }

  protected override drained(): void {
    this.feed();
  }

  /** It is no failure if the transform has terminated, or the readable side ends within a turn. */
  protected writeFailed(error: unknown): void {
    if (isTermination(error)) return;
    defer(() => {
      this.failure = asError(error);
      this.awaitReadable();
    });
  }

  /** The readable side gets a while to give what it has. It may never hear of the failure. */
  private awaitReadable(): void {
    const patience = (this.patience ??= new Timer(this.output));
    if (patience.isOpen) return;
    patience.start(PATIENCE, () => {
      if (this.output.ready) this.output.finishWith(this.failure);
    });
  }
}

/** Reads a duplex stream. Many a parser reports a bad row and goes on, so only an error that kills it is the end. */
export function readDuplex<T>(duplex: NodeStream): Stream<T> {
  return fromReadable(duplex, (_duplex, finish) => ({
    continueOnError: true,
    onDestroy: listen(duplex, {
      error: (error: unknown) => {
        try {
          finish(error);
        } finally {
          if (duplex.destroyed === true || duplex.errored) finish();
        }
      },
    }),
  }));
}
