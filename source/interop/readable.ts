import { Fault } from '../core/fault';
import { type Nature, PUSHED } from '../core/nature';
import type { Release, Resource } from '../core/ownership';
import type { Description } from '../core/protocol';
import { Stage } from '../core/stage';
import { Emitter } from '../stream/emitter';
import { Stream } from '../stream/stream';
import { writerOf, writeTo } from '../stream/writer';
import { strathError } from '../support/errors';
import { hasMethod, ignore } from '../support/guards';
import type { NodeReadableStream } from '../support/node-types';
import { defer } from '../support/schedule';
import {
  afterItsEnd,
  hasReaders,
  listen,
  muteUntilClosed,
  type NodeStream,
  releaseNodeStream,
} from './node-stream';

/**
 * Decides when a Node readable is over, and then calls `finish`. It may return a clean-up function, or
 * `{ onDestroy, continueOnError }`.
 */
export type OnFinish<Readable = NodeReadableStream> = (
  readable: Readable,
  finish: (error?: unknown) => void,
) => unknown;

interface FinishOptions {
  onDestroy?: () => unknown;
  continueOnError?: boolean;
}

export function fromReadable<T>(readable: NodeStream, onFinish?: OnFinish<NodeStream>): Stream<T> {
  const source = new ReadableSource<T>(readable);
  const stream = new Stream(source);
  source.open(stream, onFinish);
  return stream;
}

/** What the readable is piped to. Were it the stream itself, Node would unpipe at any error item. */
class Intake<T> extends Emitter {
  readonly writable = true;
  writableNeedDrain = false;

  constructor(private readonly stream: Stream<T>) {
    super();
  }

  write(chunk: T): boolean {
    // A failed old-style stream cannot be unpiped, and may go on.
    if (this.stream._channel.finished) return true;
    const hasRoom = writeTo(this.stream, chunk);
    this.writableNeedDrain = !hasRoom;
    return hasRoom;
  }

  end(): void {
    const { stream } = this;
    if (stream._channel.finished) return;
    // Through the method, which a Highland program may have replaced. The streams of `strath/lean` have none.
    const handle: unknown = stream;
    if (hasMethod(handle, 'end')) handle.end();
    else writerOf(stream).end();
  }
}

/**
 * Reads a Node readable through its own `pipe`, so that it shares back-pressure with other pipes and
 * misses nothing when someone else sets it flowing.
 */
export class ReadableSource<T> extends Stage<T> implements Resource {
  private intake: Intake<T> | undefined = undefined;
  private stopListening = ignore;
  private isPiped = false;
  private hasEnded = false;
  private continuesOnError = false;
  private lastError: unknown = undefined;

  constructor(private readonly readable: NodeStream) {
    super('readable');
  }

  get nature(): Nature {
    return PUSHED;
  }

  open(stream: Stream<T>, onFinish: OnFinish<NodeStream> | undefined): void {
    const { readable } = this;
    const intake = (this.intake = new Intake(stream));
    const onEnd = (): void => {
      this.hasEnded = true;
    };
    // `onFinish` gets a turn to give its own account of a close.
    const onClose = (): void => {
      if (onFinish === undefined) this.checkClosed();
      else defer(this.checkClosed);
    };
    const listeners = { end: onEnd, close: onClose, ...(onFinish ? {} : { error: this.finished }) };
    this.stopListening = listen(readable, listeners);
    if (onFinish !== undefined) this.askOnFinish(onFinish);
    this.output.own(this);
    if (this.output.finished) return;
    if (readable.destroyed === true || readable.errored) {
      // One that is closing will say so itself.
      if (readable.destroyed !== true || readable.closed !== false) onClose();
      return;
    }
    // Unless it is flowing already, a pipe that starts out full reads nothing before demand.
    if (readable.readableFlowing === null || readable.readableFlowing === false) {
      intake.writableNeedDrain = true;
      readable.pause?.();
    }
    this.isPiped = true;
    readable.pipe(intake);
  }

  override produce(): void {
    const { intake } = this;
    if (intake?.writableNeedDrain !== true) return;
    intake.writableNeedDrain = false;
    intake.emit('drain');
  }

  close(cause?: Release): Promise<void> | undefined {
    const { intake, readable } = this;
    const wasFlowing = readable.readableFlowing === true || intake?.writableNeedDrain === true;
    this.stopListening();
    if (this.isPiped) readable.unpipe?.(intake);
    // An old-style pipe takes its listeners off when the destination closes.
    intake?.emit('close');
    if (this.hasEnded) {
      muteUntilClosed(readable, readable._readableState);
      return readable.closed === false ? afterItsEnd(readable) : undefined;
    }
    // `unpipe` pauses a stream that has no pipe left, even if it has other listeners.
    if (wasFlowing && readable.readableFlowing === false && hasReaders(readable)) readable.resume?.();
    return releaseNodeStream(readable, cause);
  }

  override describe(): Description {
    return { waitingFor: 'to give data' };
  }

  private askOnFinish(onFinish: OnFinish<NodeStream>): void {
    let answer;
    try {
      answer = onFinish(this.readable, this.finished) as (() => unknown) | FinishOptions | undefined;
    } catch (error) {
      this.output.finishWith(error);
    }
    const { onDestroy, continueOnError } =
      typeof answer === 'function' ? { onDestroy: answer } : (answer ?? {});
    this.continuesOnError = Boolean(continueOnError);
    if (typeof onDestroy === 'function') this.output.own({ close: () => onDestroy() });
  }

  private readonly finished = (error?: unknown): void => {
    const { destroyed, errored } = this.readable;
    const isLast = !error || !this.continuesOnError;
    const isFatal = isLast || destroyed === true || Boolean(errored);
    try {
      if (error) this.output.fail(new Fault((this.lastError = error), undefined, isFatal));
    } finally {
      if (isLast) this.intake?.end();
    }
  };

  /** Some streams emit `close` and go on, so only their state is believed. */
  private readonly checkClosed = (): void => {
    const { destroyed, errored, readableEnded } = this.readable;
    if (destroyed !== true && !errored) return;
    this.continuesOnError = false;
    if (this.hasEnded || readableEnded === true || (errored && errored === this.lastError)) this.finished();
    else
      this.finished(
        errored ?? strathError('PREMATURE_CLOSE', 'The Node stream was destroyed before its end'),
      );
  };
}
