import type { Channel } from '../../core/channel';
import { Fault } from '../../core/fault';
import { Trait } from '../../core/flag';
import { feedsOf } from '../../core/graph';
import { labels } from '../../core/names';
import type { Description } from '../../core/protocol';
import { Inlet, Transform } from '../../core/stage';
import { ThroughStage } from '../../interop/duplex';
import { isNodeStream } from '../../interop/node-stream';
import { fromReadable } from '../../interop/readable';
import { toStream } from '../../sources/to-stream';
import { Hub } from '../../stream/hub';
import { isStream, Stream } from '../../stream/stream';
import { check } from '../../support/arguments';
import { strathError } from '../../support/errors';
import { hasMethod } from '../../support/guards';
import { defer } from '../../support/schedule';

/** Reads what a pipeline's steps make of `head`. */
abstract class Steps extends Transform<unknown> {
  protected abstract readonly head: Stream<unknown>;
  /** The last step, while it flows by itself, as `each` does. A reader that wanted nothing would stop it. */
  private tail: Stream<unknown> | undefined = undefined;

  constructor(traits: number) {
    super('pipeline', undefined, traits | Trait.Verbatim);
  }

  override produce(): void {
    const { tail } = this;
    this.tail = undefined;
    if (tail !== undefined) this.output.disown(tail);
    tail?._outlet().attach(this);
    super.produce();
  }

  protected connect(steps: readonly unknown[]): void {
    let stream = this.head;
    for (const [index, step] of steps.entries()) {
      const isSource = index === 0 && isNodeStream(step) && !hasMethod(step, 'write');
      const result: unknown = isSource
        ? fromReadable(step)
        : stream.through(step as (source: Stream<unknown>) => Stream<unknown>);
      check(isStream(result), 'pipeline', 'what a step gives', 'a stream', result);
      stream = toStream(result);
    }
    if (stream._outlet().paused) stream._outlet().attach(this);
    else this.tail = this.output.own(stream);
  }
}

/** The pipeline as a stream. It builds its own stages when it is first read or written to. */
export class PipelineStage extends Steps {
  private readonly entrance = new Inlet<unknown>('pipeline input');
  protected readonly head = new Stream(this.entrance);
  /** Until it is, this is only a recipe. */
  isBuilt = false;
  private readonly isReusable: boolean;
  private hasServed = false;

  constructor(private readonly steps: unknown[]) {
    super(Trait.Written);
    this.output.own(this.head);
    this.isReusable = steps.every((step) => {
      const stage: unknown = step instanceof Stream ? step._channel.producer : undefined;
      return typeof step === 'function' || (stage instanceof PipelineStage && stage.isReusable);
    });
    // A stream among the steps is the pipeline's to watch and to release from the start.
    if (!this.isReusable) this.build();
  }

  /** What `source.through(own)` gives, where `own` is this stage's stream. */
  serve(source: Stream<unknown>, own: Stream<unknown>): Stream<unknown> {
    const isInUse =
      this.hasServed || own.ended || !own._outlet().available || own.listenerCount('unpipe') > 0;
    const isWatched = own._hub !== undefined || own._writer !== undefined;
    if (this.isReusable && (isInUse || !isWatched || this.entrance.isPiped)) {
      const use = new Rejoin(source, this.steps);
      const label = labels.get(this);
      if (label !== undefined) labels.set(use, label);
      return new Stream(use);
    }
    if (this.hasServed) {
      throw strathError(
        'PIPELINE_USED',
        'This pipeline holds a stream, so it serves only once. To reuse it, make that stream in a function: (source) => source.through(makeStream()).',
      );
    }
    this.hasServed = true;
    return new Stream(new ThroughStage(source, own, own, false));
  }

  override produce(): void {
    this.buildLate();
    super.produce();
  }

  override inlet(): Channel {
    this.buildLate();
    return this.head._channel;
  }

  private buildLate(): void {
    if (this.isBuilt || this.output.finished) return;
    try {
      this.build();
    } catch (error) {
      this.output.finishWith(new Fault(error, undefined, true, true));
    }
  }

  private build(): void {
    this.isBuilt = true;
    this.connect(this.steps);
  }
}

/** One use of a reusable pipeline: its steps, and a way around them for the source's errors. */
class Rejoin extends Steps {
  protected readonly head: Stream<unknown>;

  constructor(source: Stream<unknown>, steps: unknown[]) {
    super(Trait.None);
    this.head = this.output.own(new Stream(new Divert(source, this.output)));
    this.connect(steps);
  }
}

class Divert extends Transform<unknown> {
  /** Highland starts a turn later, and programs count on that to make one fork after another. */
  private isEarly: boolean;

  constructor(
    source: Stream<unknown>,
    private readonly errors: Channel,
  ) {
    super('pipeline input', source, Trait.Verbatim);
    this.isEarly = readsFork(this.output);
    if (!this.isEarly) return;
    defer(() => {
      this.isEarly = false;
      this.output.run();
    });
  }

  override error(fault: Fault): void {
    this.errors.fail(fault);
  }

  override produce(): void {
    if (!this.isEarly) super.produce();
  }

  override describe(): Description {
    return { waitingFor: this.isEarly ? 'to start, on the next turn' : undefined };
  }
}

/** Looks only as far as the pipeline before, which has done the same, so that a long chain takes linear time. */
function readsFork(channel: Channel): boolean {
  const found = new Set(feedsOf(channel));
  for (const next of found) {
    if (next.producer.trunk instanceof Hub) return true;
    if (!(next.producer instanceof Divert)) for (const input of next.inputs()) found.add(input);
  }
  return false;
}
