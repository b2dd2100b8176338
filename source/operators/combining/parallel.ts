import type { Channel } from '../../core/channel';
import type { Fault } from '../../core/fault';
import { Trait } from '../../core/flag';
import { isTrunk, lastOf, upstreamOf } from '../../core/graph';
import type { Description } from '../../core/protocol';
import { Inlet } from '../../core/stage';
import { ReadableSource } from '../../interop/readable';
import { Pull } from '../../sinks/each';
import { Terminal } from '../../sinks/terminal';
import { ListeningSource } from '../../sources/events';
import { OPENS } from '../../sources/inner';
import type { ChunkOf, Inner, NodeReadable } from '../../sources/types';
import type { Holder, Inquiry, Wait } from '../../stages/holder';
import { Join } from '../../stages/join';
import { Lane } from '../../stages/lane';
import { Stream } from '../../stream/stream';
import { check } from '../../support/arguments';
import { Queue, untilShifted } from '../../support/queue';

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
export function parallel<U>(this: Stream<Inner<U>>, limit: number): Stream<U> {
  check(typeof limit === 'number' && limit > 0, 'parallel', 'limit', 'a positive number', limit);
  return new Stream(new ParallelStage<U>(this, limit));
}

class ParallelStage<T> extends Join<T, T> implements Holder {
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

  override value(source: unknown): void {
    const { output, queue } = this;
    const lane = new Lane<T>(this);
    if (!this.open(lane, source)) return;
    queue.push(lane);
    if (queue.length === 1) this.front = lane;
    if (lane !== this.front || output.ready) lane.input?.resume();
    if (queue.length >= this.limit) this.input?.pause();
  }

  override produce(): void {
    const { output, queue } = this;
    for (let first = queue.at(0); first !== undefined; first = queue.at(0)) {
      if (first !== this.front) this.promote(first);
      if (!output.ready) return;
      if (first.input?.paused === true) first.input.resume();
      if (first.input !== undefined) break;
      if (queue.at(0) === first) queue.shift();
    }
    if (this.full.size > 0) for (const lane of [...this.full]) this.lift(lane);
    if (!output.ready || queue.length >= this.limit) return;
    if (this.input !== undefined) this.input.resume();
    else if (queue.length === 0) output.finish();
  }

  override stall(): void {
    super.stall();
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
    return this.queue.length <= 1 && this.queue.at(0)?.held === undefined;
  }

  /** The items that were read ahead. */
  *[Symbol.iterator](): Generator {
    for (const { held } of this.queue) yield* held ?? [];
  }

  untilClear(inquiry: Inquiry): Wait {
    if ([...this.queue].some(({ input }) => inquiry.isFed(input))) inquiry.giveUp();
    return untilShifted(this.queue);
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

/** True if holding `own` back could keep items from `front`: through a shared source, or by a way out of sight. */
function mayWaitFor(front: Set<Channel>, own: Set<Channel>): boolean {
  if ([...front].some((channel) => own.has(channel))) return true;
  const isFedByHand = [...front].some(
    ({ producer }) =>
      producer instanceof Inlet || producer instanceof ListeningSource || producer instanceof ReadableSource,
  );
  return siblingsOf(own).some((sibling) => {
    const { sink } = lastOf(sibling);
    // A consumer that can wait for something is one that hands its items on: a pipe, an iterator, a Node stream.
    if (sink === undefined || sink instanceof Pull || sink.describe?.().waitingFor !== undefined) return true;
    // Unless a consumer such as `done` reads it directly, a callback sees its values and may be copying them.
    return isFedByHand && !(sibling.sink instanceof Terminal);
  });
}

/** The other branches of the trunks among these channels. */
function siblingsOf(channels: Set<Channel>): Channel[] {
  const trunks = [...channels].flatMap(({ sink }) => (isTrunk(sink) ? [sink] : []));
  return trunks
    .flatMap(({ branches }) => [...branches].map(({ output }) => output))
    .filter((output) => !channels.has(output));
}
