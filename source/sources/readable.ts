import { Stage } from '../core/stage';
import { hasReaders, listen, type NodeStream, releaseNodeStream } from '../interop/node-stream';
import { Emitter } from '../stream/emitter';
import { Stream } from '../stream/stream';
import { attempt, strathError } from '../support/errors';
import { defer } from '../support/schedule';
import type { OnFinish } from './types';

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
    const hasRoom = this.stream.write(chunk);
    this.writableNeedDrain = !hasRoom;
    return hasRoom;
  }

  end(): void {
    if (!this.stream._channel.finished) this.stream.end();
  }
}

/**
 * Reads a Node readable through its own `pipe`, so that it shares back-pressure with other pipes and
 * misses nothing when someone else sets it flowing.
 */
class ReadableSource<T> extends Stage<T> {
  private intake: Intake<T> | undefined = undefined;
  private readonly cleanUps: (() => unknown)[] = [];
  private hasEnded = false;
  private continuesOnError = false;
  private lastError: unknown = undefined;

  constructor(private readonly readable: NodeStream) {
    super('readable');
  }

  override get holdsResource(): boolean {
    return true;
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
    this.cleanUps.push(
      listen(readable, { end: onEnd, close: onClose, ...(onFinish ? {} : { error: this.finished }) }),
    );
    if (onFinish !== undefined) this.askOnFinish(onFinish);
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
    this.cleanUps.push(() => readable.unpipe?.(intake));
    readable.pipe(intake);
  }

  override produce(): void {
    const { intake } = this;
    if (intake?.writableNeedDrain !== true) return;
    intake.writableNeedDrain = false;
    intake.emit('drain');
  }

  override dispose(): void {
    const { readable } = this;
    const wasFlowing = readable.readableFlowing === true || this.intake?.writableNeedDrain === true;
    for (const cleanUp of this.cleanUps.splice(0)) attempt(cleanUp);
    // An old-style pipe takes its listeners off when the destination closes.
    this.intake?.emit('close');
    if (this.hasEnded) return;
    // `unpipe` pauses a stream that has no pipe left, even if it has other listeners.
    if (wasFlowing && readable.readableFlowing === false && hasReaders(readable)) readable.resume?.();
    attempt(() => {
      releaseNodeStream(readable);
    });
  }

  override waitingFor(): string {
    return 'to give data';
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
    if (typeof onDestroy !== 'function') return;
    if (this.output.finished) attempt(onDestroy);
    else this.cleanUps.push(onDestroy);
  }

  private readonly finished = (error?: unknown): void => {
    try {
      if (error) this.output.fail((this.lastError = error));
    } finally {
      if (!error || !this.continuesOnError) this.intake?.end();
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
