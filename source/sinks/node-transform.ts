import type { Channel } from '../core/channel';
import { Closing } from '../core/closing';
import { Context } from '../core/context';
import { Fault } from '../core/fault';
import type { Description, Sink } from '../core/protocol';
import { cancel } from '../core/release';
import type { Origin } from '../core/stage';
import { WriteSource } from '../interop/write-source';
import { Stream } from '../stream/stream';
import { checkBoolean, checkCount, checkOptions, checkSignal } from '../support/arguments';
import { strathError } from '../support/errors';
import { afterTurn, isTurnDue } from '../support/fairness';
import { nodeModule } from '../support/node-module';
import type { Duplex, NodeEncoding } from '../support/node-types';
import { soon } from '../support/schedule';

/** These mean what they do for Node's `Duplex`. */
export interface NodeTransformOptions {
  /** Whether both sides carry any values, and not bytes. By default they do. */
  objectMode?: boolean | undefined;
  /** The same for the readable side alone. */
  readableObjectMode?: boolean | undefined;
  /** The same for the writable side alone. */
  writableObjectMode?: boolean | undefined;
  /** How many values, or bytes, each side buffers. */
  highWaterMark?: number | undefined;
  /** The same for the readable side alone. */
  readableHighWaterMark?: number | undefined;
  /** The same for the writable side alone. */
  writableHighWaterMark?: number | undefined;
  /** Makes the readable side give text. */
  encoding?: NodeEncoding | undefined;
  /** With `false`, text that is written reaches the steps as text, also outside object mode. */
  decodeStrings?: boolean | undefined;
  /** The encoding of text that is written outside object mode. */
  defaultEncoding?: NodeEncoding | undefined;
  /** With `false`, the duplex is not destroyed once both sides are done. */
  autoDestroy?: boolean | undefined;
  /** With `false`, it emits no `close`. */
  emitClose?: boolean | undefined;
  /** Destroys the duplex when it fires. */
  signal?: AbortSignal | undefined;
}

const NAME = 'toNodeTransform';
const SWITCHES = [
  'objectMode',
  'readableObjectMode',
  'writableObjectMode',
  'decodeStrings',
  'autoDestroy',
  'emitClose',
] as const;
const MARKS = ['highWaterMark', 'readableHighWaterMark', 'writableHighWaterMark'] as const;
const OTHERS = ['encoding', 'defaultEncoding', 'signal'] as const;

type Steps = (source: Stream<unknown>) => Origin<unknown>;
type Callback = (error?: Error | null) => void;

/** Made at first use, as the main entry imports nothing of Node's. */
let StepsDuplex: (new (steps: Steps, settings: object) => Duplex) | undefined;

/** A Node duplex whose writes go through the steps. */
export function nodeTransformOf(steps: Steps, options: NodeTransformOptions = {}): Duplex {
  const known = [...SWITCHES, ...MARKS, ...OTHERS];
  checkOptions(NAME, options, known);
  for (const name of SWITCHES) if (options[name] !== undefined) checkBoolean(NAME, name, options[name]);
  for (const name of MARKS) if (options[name] !== undefined) checkCount(NAME, name, options[name], 0);
  if (options.signal !== undefined) checkSignal(NAME, options.signal);
  const { objectMode = true, readableObjectMode = objectMode, writableObjectMode = objectMode } = options;
  const given = Object.fromEntries(known.map((name) => [name, options[name]]));
  StepsDuplex ??= defineDuplex();
  // Node lets `objectMode` overrule the setting of one side.
  return new StepsDuplex(steps, { ...given, objectMode: false, readableObjectMode, writableObjectMode });
}

/** Runs the steps for one duplex: takes its writes, and pushes their results. */
class Run implements Sink<unknown> {
  input: Channel | undefined = undefined;
  readonly handsOn = true;
  readonly closing = new Closing();
  readonly context = new Context(this);
  readonly writes = new WriteSource<unknown>(NAME);
  /** The error item that is to destroy the duplex, once the values before it have been read. */
  failure: Error | undefined = undefined;
  private hasStarted = false;
  private hasEnded = false;
  private onEnd: Callback | undefined = undefined;

  constructor(private readonly duplex: Duplex) {}

  value(value: unknown): void {
    if (value === null)
      this.error(new Fault(strathError('NULL_VALUE', `${NAME}: a Node stream cannot carry null`)));
    else if (!this.duplex.push(value)) this.input?.pause();
  }

  error({ error }: Fault): void {
    const { duplex } = this;
    this.failure = error as Error;
    this.stop(NAME, error);
    if (duplex.readableLength === 0 || duplex.readableFlowing === null) duplex.destroy(this.failure);
  }

  end(): void {
    this.closing.whenDone(() => {
      const failure = this.closing.takeFailure();
      if (failure !== undefined) this.error(new Fault(failure));
      if (failure !== undefined || this.duplex.destroyed) return;
      this.hasEnded = true;
      this.duplex.push(null);
      (this.writes.withdraw() ?? this.onEnd)?.();
    });
  }

  describe(): Description {
    return { name: NAME, waitingFor: 'to have its Node stream read' };
  }

  read(): void {
    this.hasStarted = true;
    this.input?.resume();
  }

  write(value: unknown, callback: Callback): void {
    // Like any transform, it fills its buffer before it has a reader.
    if (!this.hasStarted) this.read();
    if (this.duplex.destroyed) callback(this.destroyedError());
    else if (!this.hasEnded) this.writes.offer(value, callback);
    // Discarding an endless source must not keep the event loop from turning.
    else if (isTurnDue()) afterTurn(callback);
    else callback();
  }

  /** `finish` waits for the steps, so that it never comes ahead of their error. */
  final(callback: Callback): void {
    if (!this.hasStarted) this.read();
    if (this.hasEnded) callback();
    else this.onEnd = callback;
    this.writes.finish();
  }

  destroy(error: Error | null, callback: Callback): void {
    this.stop('a destroyed Node stream', error ?? undefined);
    // Node fails the writes in its buffer only after the one that is under way.
    const unanswered: Callback | undefined = this.writes.withdraw();
    unanswered?.(error ?? this.destroyedError());
    this.closing.whenDone(callback.bind(undefined, error));
  }

  private stop(by: string, error: unknown): void {
    cancel(this, by, { error });
    this.closing.giveUp();
  }

  private destroyedError(): Error {
    return this.duplex.errored ?? strathError('PREMATURE_CLOSE', `${NAME}: the stream was destroyed`);
  }
}

function defineDuplex(): NonNullable<typeof StepsDuplex> {
  const node = nodeModule(NAME, 'node:stream');
  return class PipelineDuplex extends node.Duplex {
    private readonly run: Run;
    /** True from when `canSkip` held until something happens that might change that. */
    private isSkipping = false;

    constructor(steps: Steps, { signal, ...settings }: NodeTransformOptions) {
      super(settings);
      this.run = new Run(this);
      steps(new Stream(this.run.writes))._outlet().attach(this.run);
      // Only now, as a signal that has fired destroys the stream at once.
      if (signal !== undefined) node.addAbortSignal(signal, this);
    }

    /** A value that the steps take at once needs none of Node's bookkeeping for a write under way. */
    override write(value: unknown, encoding?: unknown, callback?: unknown): boolean {
      const { writes } = this.run;
      const isPlain = value !== null && encoding === undefined && callback === undefined;
      this.isSkipping = isPlain && writes.output.ready && (this.isSkipping || this.canSkip());
      if (!this.isSkipping) return super.write(value, encoding as BufferEncoding, callback as Callback);
      writes.pass(value);
      return !writes.output.finished || !this.destroyed;
    }

    override cork(): void {
      this.isSkipping = false;
      super.cork();
    }

    override end(...parameters: unknown[]): this {
      this.isSkipping = false;
      return super.end(...(parameters as []));
    }

    override read(size?: number): unknown {
      const chunk: unknown = super.read(size);
      const { failure } = this.run;
      if (failure !== undefined && (this.readableLength === 0 || (chunk === null && size !== 0)))
        soon(() => this.destroy(failure));
      return chunk;
    }

    /** Node's iterator destroys a duplex even at its end. After an early finish, that would fail the writer. */
    override [Symbol.asyncIterator](): ReturnType<Duplex['iterator']> {
      const isLeftEarly = (): boolean => !this.readableEnded;
      return this.iterator({
        get destroyOnReturn() {
          return isLeftEarly();
        },
      });
    }

    override _read(): void {
      this.run.read();
    }

    override _write(value: unknown, _encoding: unknown, callback: Callback): void {
      this.run.write(value, callback);
    }

    override _final(callback: Callback): void {
      this.run.final(callback);
    }

    override _destroy(error: Error | null, callback: Callback): void {
      this.run.destroy(error, callback);
    }

    private canSkip(): boolean {
      return this.writableLength + this.writableCorked === 0 && this.writableObjectMode && this.writable;
    }
  };
}
