import type { Channel } from '../../core/channel';
import { Fault } from '../../core/fault';
import { lastOf, upstreamOf } from '../../core/graph';
import type { Sink } from '../../core/protocol';
import type { ChunkOf, Inner, NodeReadable } from '../../sources/types';
import { Join } from '../../stages/join';
import { Hub } from '../../stream/hub';
import { Stream } from '../../stream/stream';
import { check } from '../../support/arguments';
import { Queue } from '../../support/queue';

/** How many items are held for a source whose turn has not come. */
const READ_AHEAD = 256;

/**
 * Reads up to `limit` inner sources at once, and gives their items in the order of the sources. It
 * holds at most 256 items of each source that waits, except that it reads on where the one in front
 * is a sibling fork, or may be one behind a pipe, and so could not go on otherwise.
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

class ParallelStage<T> extends Join<T, Lane<T>> {
  private readonly queue = new Queue<Lane<T>>();
  /** The waiting lanes that are paused at their bound. */
  private readonly full = new Set<Lane<T>>();

  constructor(
    source: Stream<unknown>,
    private readonly limit: number,
  ) {
    super('parallel', source);
  }

  override value(item: unknown): void {
    const { output, queue } = this;
    const lane = new Lane<T>(this, output);
    if (!this.open(item, lane)) return;
    queue.push(lane);
    lane.isFront = queue.length === 1;
    if (!lane.isFront || output.ready) lane.input?.resume();
    if (queue.length >= this.limit) this.input?.pause();
  }

  override end(): void {
    this.output.run();
  }

  override produce(): void {
    const { output, queue } = this;
    for (let front = queue.at(0); front !== undefined; front = queue.at(0)) {
      if (!front.isFront) this.promote(front);
      if (!output.ready) return;
      if (front.input?.paused === true) front.input.resume();
      if (front.input !== undefined) break;
      if (queue.at(0) === front) queue.shift();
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

  /** The front lane has ended. */
  advance(): void {
    // A lone lane goes at once, so that a run of synchronous sources never waits for `produce`.
    if (this.queue.length === 1) this.queue.shift();
    else this.input?.pause();
    this.output.run();
  }

  /** A waiting lane has reached its bound. */
  filled(lane: Lane<T>): void {
    this.full.add(lane);
    lane.input?.pause();
    this.lift(lane);
  }

  override heldCount(): number {
    return [...this.queue].reduce((count, { held }) => count + (held?.length ?? 0), 0);
  }

  override remark(): string | undefined {
    return this.queue.length >= this.limit ? `has all ${this.limit} slots busy` : undefined;
  }

  protected override get pools(): boolean {
    return true;
  }

  protected lanes(): Iterable<Lane<T>> {
    return this.queue;
  }

  private promote(lane: Lane<T>): void {
    this.full.delete(lane);
    // A consumer may make the lane give more meanwhile, which this loop then sees as well.
    if (lane.held !== undefined) for (const item of lane.held) this.output.sendHeld(item);
    lane.held = undefined;
    lane.isFront = true;
    if (!this.output.ready) lane.input?.pause();
  }

  /** Lets a full lane read on if it shares a source with the front lane, or may, as that then waits on it. */
  private lift(lane: Lane<T>): void {
    const front = this.queue.at(0)?.input;
    if (front === undefined || lane.input === undefined || !this.output.ready) return;
    const ownSources = upstreamOf(lane.input);
    const isShared = [...upstreamOf(front)].some((channel) => ownSources.has(channel));
    if (!isShared && !hasHiddenSibling(ownSources)) return;
    this.full.delete(lane);
    lane.input.resume();
  }
}

/** Whether another fork of one of these leads out of sight, by a pipe or a pull, and so perhaps to the front. */
function hasHiddenSibling(sources: Set<Channel>): boolean {
  const forks = [...sources].flatMap(({ sink }) => (sink instanceof Hub ? [...sink.forks] : []));
  return forks.some(({ output }) => {
    if (sources.has(output)) return false;
    const { sink } = lastOf(output);
    return sink === undefined || sink.name === 'pull' || sink.waitingFor !== undefined;
  });
}

class Lane<T> implements Sink<T> {
  input: Channel<T> | undefined = undefined;
  isFront = false;
  held: (T | Fault)[] | undefined = undefined;

  constructor(
    private readonly stage: ParallelStage<T>,
    readonly output: Channel<T>,
  ) {}

  value(value: T): void {
    if (this.isFront) this.output.send(value);
    else this.hold(value);
  }

  error(error: unknown): void {
    if (this.isFront) this.output.fail(error);
    else this.hold(new Fault(error));
  }

  end(): void {
    if (this.isFront) this.stage.advance();
  }

  private hold(item: T | Fault): void {
    if (this.held === undefined) this.held = [item];
    else if (this.held.push(item) % READ_AHEAD === 0) this.stage.filled(this);
  }
}
