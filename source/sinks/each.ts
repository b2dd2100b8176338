import type { Channel } from '../core/channel';
import { type Context, keptInContext } from '../core/context';
import type { Fault } from '../core/fault';
import { Note, Trait } from '../core/flag';
import { type Nature, STATELESS } from '../core/nature';
import { type Nil, nil } from '../core/nil';
import type { Description, Sink } from '../core/protocol';
import { holdsResources, placeholder } from '../core/release';
import { Transform } from '../core/stage';
import { readInPlace } from '../plans/read-in-place';
import {
  type ChainReader,
  extensibleChainOf,
  type StageMaker,
  type StepCallback,
  StepKind,
  StepPlan,
} from '../plans/step-plan';
import { Stream } from '../stream/stream';

/**
 * Reads the stream, and calls `effect` for each value.
 *
 * It does not await `effect`; for that, see `forEach`. The first error stops the stream. It is emitted as an
 * `error` event, or thrown if there is no listener.
 *
 * It returns a stream with no values, which ends when this one has ended.
 *
 * @example
 * _([1, 2]).each(console.log).done(() => console.log('done'));
 * // => 1
 * // => 2
 * // => done
 */
export function each<T>(this: Stream<T>, effect: (value: T) => unknown): Stream<never> {
  const step = new StepPlan(StepKind.Each, 'each', makeEach, effect as StepCallback, undefined, undefined);
  const planned = extensibleChainOf(this, effect)?.extend<never>(step);
  const stream = planned ?? new Stream(new EachStage(this, effect));
  if (planned === undefined) FLOW.adopt(stream._outlet());
  else readInPlace(step, FLOW);
  return stream;
}

const makeEach: StageMaker = ({ callback }, source) => new EachStage(source, callback as StepCallback);

/** Keeps a stream flowing until it gets a real reader. */
const FLOW: ChainReader<never> = {
  takesAll: true,
  take: () => true,
  adopt(outlet) {
    outlet.attach(placeholder());
    outlet.resume();
  },
};

/**
 * Reads one item, and passes it to a Node-style callback.
 *
 * At the end, the value is `_.nil`. The rest of the stream stays open for the next reader.
 *
 * @example
 * _([1, 2]).pull((error, value) => console.log(error, value));
 * // => null 1
 */
export function pull<T>(this: Stream<T>, callback: (error: Error, value: T | Nil) => unknown): void {
  const sink = new Pull(callback as (error: unknown, value: unknown) => unknown);
  const outlet = this._outlet();
  // A stage that has only passed a fatal error on must be read to its own end, or it would stay open.
  if (outlet.has(Note.FailureWasPulled) && outlet.finished && outlet.heldItems.length === 0) sink.end();
  else outlet.attach(sink);
  sink.input?.resume();
}

export class EachStage<T> extends Transform<T, never> {
  constructor(
    private readonly source: Stream<T>,
    readonly callback: (value: T) => unknown,
  ) {
    super('each', source, Trait.Passive | Trait.Quiet);
    this.callback = keptInContext(callback, this.output);
  }

  get nature(): Nature {
    return STATELESS;
  }

  get reportsErrors(): boolean {
    return true;
  }

  /** @compiled */
  override value(value: T): void {
    const { callback } = this;
    try {
      callback(value);
    } catch (error) {
      this.threw(error);
    }
  }

  override error(fault: Fault): void {
    this.halt(fault.error);
    this.source._report(fault.error);
  }

  /** The exception is the caller's to see. A chain with nothing to leak goes on, as in Highland. */
  threw(error: unknown): never {
    if (this.input !== undefined && holdsResources(this.input)) this.halt(error);
    throw error;
  }

  /** Whoever waits for the end, now or later, gets the error instead. */
  private halt(error: unknown): void {
    this.output.failure = () => error;
    this.output.finishWith(error);
  }
}

export class Pull implements Sink<unknown> {
  input: Channel | undefined = undefined;
  context: Context | undefined = undefined;
  readonly handsOn = true;

  constructor(private readonly callback: (error: unknown, value: unknown) => unknown) {}

  value(value: unknown): void {
    this.answer(null, value);
  }

  error({ error }: Fault): void {
    const { input } = this;
    if (input?.failure !== undefined && input.heldItems.length === 0) input.note(Note.FailureWasPulled);
    this.answer(error, undefined);
  }

  end(): void {
    this.answer(null, nil);
  }

  describe(): Description {
    return { name: 'pull' };
  }

  private answer(error: unknown, value: unknown): void {
    const { callback } = this;
    this.input?.detach();
    callback(error, value);
  }
}
