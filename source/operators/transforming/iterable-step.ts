// The steps of a pipeline that give an async iterable, such as async generator functions.
import type { Channel } from '../../core/channel';
import { type Caller, type Context, inContext } from '../../core/context';
import type { Fault } from '../../core/fault';
import { Flag } from '../../core/flag';
import { lastOf } from '../../core/graph';
import { nameOf } from '../../core/names';
import { type Nature, OUT_OF_SIGHT, PULLED } from '../../core/nature';
import type { Release, Resource } from '../../core/ownership';
import { release } from '../../core/release';
import { Blank, Stage, Transform } from '../../core/stage';
import { isNodeStream } from '../../interop/node-stream';
import { isWebStream } from '../../interop/web-stream';
import { AsyncReader } from '../../sinks/iteration';
import { toStream } from '../../sources/to-stream';
import { Lane } from '../../stages/lane';
import { isStream, Stream } from '../../stream/stream';
import { check } from '../../support/arguments';
import { strathError } from '../../support/errors';
import { hasMethod, isObject } from '../../support/guards';

type StepFunction = (source: Stream<unknown>) => unknown;

/** Calls a step, and makes a stream of what it gives. */
export function callStep(step: StepFunction, source: Stream<unknown>): Stream<unknown> {
  if (Reflect.get(step, Symbol.toStringTag) === 'AsyncGeneratorFunction') {
    const stage = new IterableStep();
    const given = new Stream((stage.feed = new StepInput(source, stage.output)));
    return stage.read(step(given) as AsyncIterable<unknown>, () => given._channel);
  }
  const result = step(source);
  if (isStream(result)) return toStream(result);
  const isIterable = hasMethod(result, Symbol.asyncIterator) || isWebStream(result);
  check(isIterable, 'pipeline', 'what a step gives', 'a stream or an async iterable', result);
  return new IterableStep().read(result as AsyncIterable<unknown>, () => channelOf(source));
}

/** The channel through which all of a stream's readers get their items, forks included. */
function channelOf(stream: Stream<unknown>): Channel {
  const outlet = stream._outlet();
  return (outlet.has(Flag.Forked) ? stream._hub?.input : undefined) ?? outlet;
}

/** Reads what a step gave, and answers for the stream that the step was given, however far it has read that. */
class IterableStep extends Transform<unknown> implements Caller, Resource {
  context: Context | undefined = undefined;
  feed: StepInput | undefined = undefined;
  private given!: () => Channel;
  private isOfStream = false;
  /** What the iterator's `next` gave, until that has come out as a value. */
  private pendingAnswer: unknown = undefined;

  constructor() {
    super('generator', undefined);
  }

  get nature(): Nature {
    return { ...OUT_OF_SIGHT, errors: 'handles' };
  }

  read(result: AsyncIterable<unknown>, given: () => Channel): Stream<unknown> {
    this.given = given;
    this.isOfStream = isNodeStream(result) || isWebStream(result);
    toStream(this.isOfStream ? result : this.watched(result))
      ._outlet()
      .attach(this);
    this.output.own(this);
    return new Stream(this);
  }

  override value(value: unknown): void {
    this.pendingAnswer = undefined;
    this.output.send(value);
  }

  override produce(): void {
    this.feed?.holdBack(false);
    inContext(this, askForMore, undefined);
  }

  /** If no value of ours is why, the generator is still reading, and errors that go around it would pile up. */
  override stall(): void {
    if (!this.output.sending) this.feed?.holdBack(true);
    super.stall();
  }

  /**
   * A generator that waits for its input cannot be closed until that wait is over. It gets an error there, since
   * an end would tell it that its input was complete.
   */
  close(cause?: Release): unknown {
    const input = this.given();
    if (input.ended) return undefined;
    const { paused, sink, taken } = input;
    const consumer = lastOf(input).sink;
    const isLoop = consumer instanceof AsyncReader && consumer.name === 'for await';
    const by = cause?.by ?? nameOf(this);
    release(input, { reader: this.output.sink, ...cause, by, early: cause === undefined && !taken });
    if (sink === undefined || !taken || cause === undefined) return undefined;
    // A generator that stands at a `yield` needs no waking. Nor does a pipe, which would only report the error.
    const isPromised = consumer === undefined || consumer.closing !== undefined;
    const mustWake = this.isOfStream ? isLoop : this.pendingAnswer !== undefined && isPromised;
    if (!mustWake) return undefined;
    const error = cause.error ?? strathError('RELEASED', `This step's pipeline was released by ${by}`);
    const deadEnd = new Blank('').output;
    deadEnd.close(() => error);
    deadEnd.attach(sink);
    if (paused) return undefined;
    deadEnd.resume();
    // Only a loop is sure to be what the generator waits for.
    return isLoop ? this.unwinding(error) : undefined;
  }

  /** Settles when the generator has run its `finally` blocks, and rejects if one of those threw. */
  private async unwinding(error: unknown): Promise<void> {
    try {
      await this.pendingAnswer;
    } catch (thrown) {
      if (thrown !== error && !(isObject(thrown) && thrown.cause === error)) throw thrown;
    }
  }

  private watched(iterable: AsyncIterable<unknown>): AsyncIterator<unknown> {
    const iterator = iterable[Symbol.asyncIterator]();
    return { next: () => (this.pendingAnswer = iterator.next()), return: iterator.return?.bind(iterator) };
  }
}

function askForMore(this: IterableStep): void {
  this.input?.resume();
}

/**
 * The stream for a generator function. The loop that reads it is a consumer, where a chain would end. So the
 * source is read on behalf of the step's own output, and `explain` and a release find their way across.
 */
class StepInput extends Stage<unknown> {
  private readonly lane: Lane<unknown>;
  private isHeldBack = false;

  constructor(source: Stream<unknown>, owner: Channel) {
    super('generator input');
    const { output } = this;
    const lane = (this.lane = new Lane({
      output: owner,
      received: output.send.bind(output),
      failed(fault: Fault) {
        output.fail(fault);
      },
      closed: output.finish.bind(output),
    }));
    lane.read(source._outlet());
    output.own({
      isOpen: false,
      close(cause?: Release) {
        if (cause !== undefined && lane.input !== undefined) release(lane.input, cause);
      },
    });
  }

  get nature(): Nature {
    return PULLED;
  }

  holdBack(isHeldBack: boolean): void {
    if (this.isHeldBack === isHeldBack) return;
    this.isHeldBack = isHeldBack;
    if (isHeldBack) this.stall();
    else this.output.run();
  }

  override produce(): void {
    if (!this.isHeldBack) this.lane.input?.resume();
  }

  override stall(): void {
    this.lane.input?.pause();
  }
}
