import type { Channel } from '../../core/channel';
import { type Context, contextOf, inContext, isInContext } from '../../core/context';
import type { Fault } from '../../core/fault';
import { Trait } from '../../core/flag';
import { upstreamOf } from '../../core/graph';
import { type Inquiry, type Nature, OPENS_STREAMS, type Wait } from '../../core/nature';
import { isNil } from '../../core/nil';
import type { Description } from '../../core/protocol';
import { type CallPlan, type CallReader, CallState, openCallOf } from '../../plans/call-plan';
import { OPENS } from '../../sources/inner';
import type { ChunkOf, Inner, NodeReadable, ValueOf } from '../../sources/types';
import { Join } from '../../stages/join';
import { Lane } from '../../stages/lane';
import { Stream } from '../../stream/stream';
import { check } from '../../support/arguments';
import { Queue } from '../../support/queue';
import { mayWaitFor, siblingsOf } from './entangled';

/** How many items are held for a source whose turn has not come. */
const READ_AHEAD = 256;

/**
 * Reads up to `limit` of a stream of sources at once, and emits their items in the order of the sources.
 *
 * It holds at most 256 items of each source that is waiting behind the first.
 *
 * There is no such limit if the waiting source and the first one may come from the same stream, as two forks
 * do. Pausing one would then stop the other for ever.
 *
 * @curried (limit: number): <Given extends Inner<unknown>>(source: Source<Given>) => Stream<ValueOf<Given>>
 * @example
 * const later = (n: number) => new Promise<number>((resolve) => setTimeout(resolve, n, n));
 * console.log(await _([30, 10, 20]).map(later).parallel(3).toArray());
 * // => [ 30, 10, 20 ]
 */
export function parallel<Given extends NodeReadable>(
  this: Stream<Given>,
  limit: number,
): Stream<ChunkOf<Given>>;
export function parallel<U>(this: Stream<Inner<U>>, limit: number): Stream<U>;
export function parallel<Given extends Inner<unknown>>(
  this: Stream<Given>,
  limit: number,
): Stream<ValueOf<Given>>;
export function parallel<U>(this: Stream<Inner<U>>, limit: number): Stream<U> {
  check(typeof limit === 'number' && limit > 0, 'parallel', 'limit', 'a positive number', limit);
  return new Stream(new ParallelStage<U>(this, limit));
}

class ParallelStage<T> extends Join<T, T> implements CallReader {
  context: Context | undefined = undefined;
  /** The calls that it is making in place. There are either these or lanes, never both. */
  private readonly calls = new Queue<CallPlan>();
  private readonly queue = new Queue<Lane<T>>();
  /** The lane whose items go straight out. */
  private front: Lane<T> | undefined = undefined;
  /** The waiting lanes that are paused at their bound. */
  private readonly full = new Set<Lane<T>>();

  constructor(
    source: Stream<unknown>,
    private readonly limit: number,
  ) {
    super('parallel', source, OPENS, Trait.Verbatim);
    this.output.keep(this);
  }

  get nature(): Nature {
    return { ...OPENS_STREAMS, holds: this.untilClear.bind(this) };
  }

  override value(source: unknown): void {
    const { calls, output, queue } = this;
    const call = queue.length === 0 && output.ready ? openCallOf(source) : undefined;
    if (call !== undefined) {
      calls.push(call);
      if (isInContext(this)) call.start(this);
      // eslint-disable-next-line @typescript-eslint/unbound-method -- it is called on the plan
      else contextOf(this).run(call.start, call, this);
      if (calls.length + queue.length >= this.limit) this.input?.pause();
      return;
    }
    this.reveal();
    const lane = new Lane<T>(this);
    if (!this.open(lane, source)) return;
    queue.push(lane);
    if (queue.length === 1) this.front = lane;
    if (lane !== this.front || output.ready) lane.input?.resume();
    if (queue.length >= this.limit) this.input?.pause();
  }

  override produce(): void {
    const { calls, output, queue } = this;
    if ((calls.at(0)?.state ?? CallState.New) >= CallState.Unread) {
      // eslint-disable-next-line @typescript-eslint/unbound-method -- it is called on this
      inContext(this, this.sendAnswers, undefined);
    }
    for (let first = queue.at(0); first !== undefined; first = queue.at(0)) {
      if (first !== this.front) this.promote(first);
      if (!output.ready) return;
      if (first.input?.paused === true) first.input.resume();
      if (first.input !== undefined) break;
      if (queue.at(0) === first) queue.shift();
    }
    if (this.full.size > 0) for (const lane of [...this.full]) this.lift(lane);
    if (!output.ready || calls.length + queue.length >= this.limit) return;
    if (this.input !== undefined) this.input.resume();
    else if (calls.length + queue.length === 0) output.finish();
  }

  answered(call: CallPlan): void {
    const { calls, output } = this;
    // As a lane would be, it is read ahead unless it is in front of a reader that has paused.
    if (calls.at(0) !== call || !(output.ready || output.paused)) call.handOn(undefined);
    if (calls.at(0) !== call || !output.ready) {
      output.guard(call.result);
      return;
    }
    try {
      this.sendAnswers();
    } finally {
      // An input that is not paused may still have been cut short by an exception.
      if (this.input?.sending !== true || this.input.paused) output.run();
    }
  }

  override reveal(): void {
    const { calls, output, queue } = this;
    while (calls.length > 0) {
      const call = calls.shift();
      const lane = new Lane<T>(this);
      queue.push(lane);
      if (call.state === CallState.Read) {
        if (!isNil(call.result)) lane.held = [call.result as T];
        continue;
      }
      const outlet = call.make() as Channel<T>;
      lane.read(outlet);
      if (queue.length === 1) this.front = lane;
      if (lane === this.front && (output.paused || call.isHeldUp)) outlet.pause();
      else outlet.resume();
    }
  }

  override stall(): void {
    super.stall();
    if (this.calls.at(0)?.isInStep === true) this.reveal();
    this.queue.at(0)?.input?.pause();
  }

  received(value: T, lane: Lane<T>): void {
    if (lane === this.front) this.output.send(value);
    else this.hold(value, lane);
  }

  override failed(fault: Fault, lane: Lane<T>): void {
    if (lane === this.front) super.failed(fault, lane);
    else this.hold(fault.survived(), lane);
  }

  closed(lane: Lane<T>): void {
    if (lane !== this.front) return;
    // A lone lane goes at once, so that a run of synchronous sources never waits for `produce`.
    if (this.queue.length === 1) this.queue.shift();
    else this.input?.pause();
    this.output.run();
  }

  override isSpent(): boolean {
    return this.calls.length === 0 && this.queue.length <= 1 && this.queue.at(0)?.held === undefined;
  }

  /** The items that were read ahead. */
  *[Symbol.iterator](): Generator {
    for (const { held } of this.queue) yield* held ?? [];
  }

  override describe(): Description {
    const remarks = [];
    if (this.queue.length >= this.limit) remarks.push(`has all ${this.limit} slots busy`);
    if ([...this.full].some(({ input }) => input !== undefined && siblingsOf(upstreamOf(input)).length > 0))
      remarks.push(
        `holds back a fork at ${READ_AHEAD} items, which is a deadlock if its sibling feeds the source in front`,
      );
    return { heldCount: [...this].length, remark: remarks.length === 0 ? undefined : remarks.join(' and ') };
  }

  /** A source that the job's own feeds ends only with that, so only what has been read ahead of it counts. */
  private *untilClear(inquiry: Inquiry): Wait {
    const { queue } = this;
    const first = queue.shifted;
    for (const [place, lane] of [...queue].entries()) {
      if (inquiry.isFed(lane.input)) while (lane.held !== undefined) yield;
      else while (queue.shifted <= first + place) yield;
    }
  }

  private sendAnswers(): void {
    const { calls, output } = this;
    for (let call = calls.at(0); call !== undefined && output.ready; call = calls.at(0)) {
      const { state } = call;
      if (state < CallState.Unread || state === CallState.Sending) return;
      try {
        if (state === CallState.Unread) call.handOn(output);
        else if (state === CallState.Sent) call.end();
        else if (!isNil(call.result)) output.send(call.takeResult() as T);
      } finally {
        // As a lane would, it keeps its place until the reader is ready for its end.
        if (calls.at(0) === call && !output.paused) calls.shift();
      }
    }
  }

  private hold(item: T | Fault, lane: Lane<T>): void {
    const count = lane.held === undefined ? (lane.held = [item]).length : lane.held.push(item);
    this.output.guard(item);
    if (count % READ_AHEAD !== 0) return;
    this.full.add(lane);
    lane.input?.pause();
    this.lift(lane);
  }

  private promote(lane: Lane<T>): void {
    if (this.full.size > 0) this.full.delete(lane);
    // A consumer may make the lane give more meanwhile, which this loop then sees as well.
    const { held } = lane;
    for (let index = 0; held !== undefined && index < held.length; index++) {
      const item = held[index] as T | Fault;
      // Once sent, it is no longer this stage's to release.
      held[index] = undefined as T;
      this.output.sendHeld(item);
    }
    lane.held = undefined;
    this.front = lane;
    if (!this.output.ready) lane.input?.pause();
  }

  /** Lets a full lane read on if the front lane may be waiting for it. */
  private lift(lane: Lane<T>): void {
    const front = this.queue.at(0)?.input;
    if (front === undefined || lane.input === undefined || !this.output.ready) return;
    if (!mayWaitFor(upstreamOf(front), upstreamOf(lane.input))) return;
    this.full.delete(lane);
    lane.input.resume();
  }
}
